import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { TableNotes } from "@/components/widgets/tables/file-tables";
import type { StoredFile } from "@/lib/content/files/files";
import { ReadingNotes, useCurrentFile } from "./reading-notes";

/** What there is to say of a file that has just been added. `offersPages` is for a model that takes a PDF as it is. */
export function AttachedNotes({ file: first, offersPages }: { file: StoredFile; offersPages?: boolean }): ReactNode {
  const translate = useTranslations("files");
  const succeeds = useToastOnFailure();
  const { show } = useShell();
  const file = useCurrentFile(first);
  const { id, name, kind, sendsPages = false } = file;
  return (
    <>
      {!(sendsPages && offersPages) && (
        <ReadingNotes file={file} named>
          <button type="button" onClick={() => show(import("./file-dialog"), { file })}>
            {translate("checkEncoding")}
          </button>
        </ReadingNotes>
      )}
      <TableNotes file={file} brief />
      {kind === "pdf" && offersPages && (
        <label className="hint sends-pages">
          <input
            type="checkbox"
            defaultChecked={sendsPages}
            onChange={({ target }) =>
              succeeds(callApi("PATCH /v1/files/{id}", { params: { id }, body: { sendsPages: target.checked } }))
            }
          />
          <span>{translate("sendsPages", { name })}</span>
        </label>
      )}
    </>
  );
}
