import { Download } from "lucide-react";
import { useLocale, useTranslations } from "next-intl";
import { Fragment, type ReactNode, useState } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import { FileTables } from "@/components/widgets/tables/file-tables";
import type { Source } from "@/lib/base/message/parts";
import type { StoredFile } from "@/lib/content/files/files";
import { EncodingChoice, ReadingNotes, useCurrentFile } from "./reading-notes";
import { type ShownFile, sizeText } from "./shown-file";
import "@/components/kit/controls/forms.css";
import "./files.css";

/** What was read from a file, or with `source` the passage of it that a reply was given. */
export default function FileDialog({
  file: { id, name },
  source,
  onClose,
}: { file: ShownFile; source?: Source } & Closable): ReactNode {
  const translate = useTranslations("files");
  const file = useApi("GET /v1/files/{id}", { params: { id } });
  const [whole, setWhole] = useState(!source || source.whole);
  return (
    <Dialog title={name} wide onClose={onClose}>
      {source && !source.whole && (
        <>
          <p className="hint">
            {[
              translate("source", { number: source.number }),
              source.page && translate("page", { page: source.page }),
              source.heading,
            ]
              .filter(Boolean)
              .join(" · ")}
          </p>
          <blockquote className="shown-text passage" tabIndex={0}>
            {source.excerpt}
          </blockquote>
        </>
      )}
      {file.failure?.code === "NOT_FOUND" ? (
        <Notice kind="info">{translate("gone")}</Notice>
      ) : (
        <Loaded resource={file}>
          {(value) => (
            <>
              {whole && <Content first={value} />}
              <div className="row">
                {!whole && (
                  <button className="button" onClick={() => setWhole(true)}>
                    {translate("showWhole")}
                  </button>
                )}
                <a className="button" href={`/api/v1/files/${id}/content`} download>
                  <Download />
                  {translate("download")}
                </a>
              </div>
            </>
          )}
        </Loaded>
      )}
    </Dialog>
  );
}

function formatOf({ kind, mediaType }: StoredFile): StoredFile["kind"] | "slides" | "ebook" | "mail" {
  if (/presentation|powerpoint/.test(mediaType)) return "slides";
  if (mediaType.includes("epub")) return "ebook";
  return /rfc822|outlook/.test(mediaType) ? "mail" : kind;
}

function Content({ first }: { first: StoredFile }): ReactNode {
  const file = useCurrentFile(first);
  const translate = useTranslations("files");
  const locale = useLocale();
  const { id, name, kind, size, pages, encoding, tokens, width, height, recognition } = file;
  const facts = [
    translate(`kinds.${formatOf(file)}`),
    sizeText(size, locale),
    width && `${width} × ${height}`,
    pages && translate(formatOf(file) === "slides" ? "slides" : "pages", { pages }),
    encoding === "utf-8" && "UTF-8",
    tokens > 0 && translate("tokens", { tokens }),
  ];
  return (
    <>
      <p className="hint">{facts.filter(Boolean).join(" · ")}</p>
      <ReadingNotes file={file} />
      {encoding && encoding !== "utf-8" && <EncodingChoice file={file} />}
      <FileTables file={file} />
      {kind === "image" && <img className="file-image" src={`/api/v1/files/${id}/image`} alt={name} />}
      {kind === "audio" && <audio controls preload="none" src={`/api/v1/files/${id}/content`} />}
      {tokens > 0 && (
        <div className="shown-text file-text" role="region" aria-label={translate("read")} tabIndex={0}>
          <Text key={`${encoding} ${recognition?.done}`} id={id} cursor="0" />
        </div>
      )}
    </>
  );
}

function Text({ id, cursor, lastPage }: { id: string; cursor: string; lastPage?: number }): ReactNode {
  const translate = useTranslations("files");
  const [more, setMore] = useState(false);
  const passages = useApi("GET /v1/files/{id}/passages", { params: { id }, query: { cursor } });
  return (
    <Loaded resource={passages}>
      {({ items, nextCursor }) => (
        <>
          {items.map(({ text, page, recognized }, index) => (
            <Fragment key={index}>
              {(page ? page !== (items[index - 1]?.page ?? lastPage) : recognized && index === 0) && (
                <p className="hint page-mark">
                  {[page && translate("page", { page }), recognized && translate("recognizedText")]
                    .filter(Boolean)
                    .join(" · ")}
                </p>
              )}
              {text}
            </Fragment>
          ))}
          {nextCursor && more && <Text id={id} cursor={nextCursor} lastPage={items.at(-1)?.page} />}
          {nextCursor && !more && (
            <p>
              <button className="button" onClick={() => setMore(true)}>
                {translate("more")}
              </button>
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}
