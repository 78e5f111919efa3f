import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Notice } from "@/components/kit/controls/notice";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { type Encoding, type EncodingGroup, encodingGroups } from "@/lib/base/text/encodings";
import type { StoredFile } from "@/lib/content/files/files";
import "@/components/kit/controls/forms.css";
import "./files.css";

const POLL_MS = 700;
const MAX_LISTED_PAGES = 30;

/** A file as it is now. It is read again for as long as its text is being recognized. */
export function useCurrentFile(first: StoredFile): StoredFile {
  const { value = first } = useApi("GET /v1/files/{id}", {
    params: { id: first.id },
    pollMs: ({ recognition }) => recognition?.status === "running" && POLL_MS,
  });
  return value;
}

export function EncodingChoice({ file: { id, encoding = "", otherEncodings = [] } }: { file: StoredFile }): ReactNode {
  const translate = useTranslations("files");
  const succeeds = useToastOnFailure();
  const [chosen, setChosen] = useState<string>();
  async function choose(value: string): Promise<void> {
    setChosen(value);
    await succeeds(callApi("PATCH /v1/files/{id}", { params: { id }, body: { encoding: value as Encoding } }));
    setChosen(undefined);
  }
  const all = Object.entries(encodingGroups).flatMap(([group, names]) =>
    names.map((name) => ({
      name,
      label: `${translate(`encodings.${group as EncodingGroup}`)} (${name.toUpperCase()})`,
    })),
  );
  const likely = [encoding, ...otherEncodings].map(
    (name) => all.find((each) => each.name === name) ?? { name, label: name.toUpperCase() },
  );
  return (
    <label className="field">
      {translate("readAs")}
      <select
        className="input"
        value={chosen ?? encoding}
        aria-busy={chosen !== undefined}
        onChange={({ target }) => choose(target.value)}
      >
        {[...likely, ...all.filter((each) => !likely.includes(each))].map(({ name, label }) => (
          <option key={name} value={name}>
            {label}
          </option>
        ))}
      </select>
    </label>
  );
}

function Recognizing({ file: { id, recognition, scannedPages } }: { file: StoredFile }): ReactNode {
  const translate = useTranslations("files");
  const serverText = useServerText();
  const succeeds = useToastOnFailure();
  const { status, done = 0, total = 0, problem } = recognition ?? {};
  const params = { id };
  if (status === "running")
    return (
      <p className="recognizing">
        <span>{translate("recognizing", { done, total })}</span>
        <progress aria-label={translate("recognition")} max={total} value={done || undefined} />
        <button type="button" onClick={() => succeeds(callApi("DELETE /v1/files/{id}/recognition", { params }))}>
          {translate("stop")}
        </button>
      </p>
    );
  const listed = scannedPages?.slice(0, MAX_LISTED_PAGES).join(", ");
  return (
    <>
      {done > 0 && <p>{translate("recognized", { count: done })}</p>}
      {scannedPages && (
        <p>
          {translate("scannedPages", { pages: scannedPages.length > MAX_LISTED_PAGES ? `${listed}…` : (listed ?? "") })}{" "}
          {problem && serverText(problem)}{" "}
          <button type="button" onClick={() => succeeds(callApi("POST /v1/files/{id}/recognition", { params }))}>
            {translate("recognize")}
          </button>
        </p>
      )}
    </>
  );
}

export const hasReadingNotes = ({ leftOut, otherEncodings, recognition, scannedPages }: StoredFile): boolean =>
  Boolean(leftOut ?? otherEncodings ?? recognition ?? scannedPages);

/** What was left out of a file, guessed, or recognized in pictures. `named` is for a place with several files. */
export function ReadingNotes({
  file,
  named,
  children,
}: {
  file: StoredFile;
  named?: boolean;
  children?: ReactNode;
}): ReactNode {
  const translate = useTranslations("files");
  const serverText = useServerText();
  if (!hasReadingNotes(file)) return null;
  return (
    <Notice kind="info">
      {named && <strong dir="auto">{file.name}</strong>}
      {file.leftOut && <p>{file.leftOut.map(serverText).join(" ")}</p>}
      {file.otherEncodings && (
        <p>
          {translate("unsureEncoding")} {children}
        </p>
      )}
      <Recognizing file={file} />
    </Notice>
  );
}
