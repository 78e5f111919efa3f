import { Upload } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useRef } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { useDropClaim } from "@/components/kit/browser/use-file-drop";
import { AreaField, CheckField, NumberField, SelectField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { AttachedNotes } from "@/components/widgets/files/attached-notes";
import { FileChip } from "@/components/widgets/files/file-chip";
import { FileInput } from "@/components/widgets/files/file-input";
import { hasReadingNotes } from "@/components/widgets/files/reading-notes";
import { UploadList, useUploads } from "@/components/widgets/files/upload-list";
import { discardFile } from "@/components/widgets/files/upload-queue";
import type { StoredFile } from "@/lib/content/files/files";
import type { StartInput } from "@/lib/features/extraction/extraction-input";
import { Grid } from "./data-view";

/** The result of each file has its notes too. */
const MAX_NOTED_FILES = 5;

type Batch = NonNullable<StartInput["batch"]>;

/** What to extract from. Of `chat`, `files` and `text`, the first that is there counts. */
export interface Subject {
  /** A message, or a whole conversation, with the names of its attachments. */
  chat?: { conversationId: string; messageId?: string; attached: string[] };
  text?: string;
  files?: StoredFile[];
  /** For a single file that is read row by row. */
  batch?: Batch;
}

export function sourceInput({ chat, text = "", files = [], batch }: Subject): Partial<StartInput> {
  if (chat) return { conversationId: chat.conversationId, messageId: chat.messageId };
  if (files.length > 1) return { fileIds: files.map(({ id }) => id) };
  return files[0] ? { fileId: files[0].id, batch } : { text };
}

const rowsOf = ({ sheets }: StoredFile): Batch => ({ sheet: sheets?.[0] });
const isTable = ({ kind, mediaType }: StoredFile): boolean =>
  kind === "csv" || kind === "excel" || mediaType.endsWith("jsonl");

/** A text to paste, or files in its place. */
export function SubjectField({
  source,
  onChange,
  onHold,
}: {
  source: Subject;
  /** Called with only the fields that changed. */
  onChange(fields: Subject): void;
  /** Called on mounting and whenever the number of pending uploads changes. */
  onHold(isUploading: boolean): void;
}): ReactNode {
  const translate = useTranslations("extract");
  const { chat, text, files = [], batch } = source;
  const only = files.length === 1 ? files[0] : undefined;
  const picker = useRef<HTMLInputElement>(null);
  // Two uploads may end before the next render.
  const latest = useRef(files);
  useEffect(() => {
    latest.current = source.files ?? [];
  }, [source.files]);

  function setFiles(next: StoredFile[]): void {
    latest.current = next;
    const single = next.length === 1 ? next[0] : undefined;
    onChange({ chat: undefined, files: next, batch: single && isTable(single) ? rowsOf(single) : undefined });
  }
  function remove(file: StoredFile): void {
    setFiles(files.filter((other) => other !== file));
    discardFile(file);
  }
  const { queue, uploads, pending } = useUploads((file) => setFiles([...latest.current, file]));
  useEffect(() => onHold(pending > 0), [pending, onHold]);
  useDropClaim(translate("drop"), (dropped) => queue.add(dropped));

  if (chat && pending === 0)
    return (
      <div className="provider">
        <p>{translate(chat.messageId ? "fromMessage" : "fromChat", { names: chat.attached.join(", ") })}</p>
        <div className="row">
          <button className="button" type="button" onClick={() => onChange({ chat: undefined })}>
            {translate("useOther")}
          </button>
        </div>
      </div>
    );
  return (
    <>
      {files.length > 0 ? (
        <div className="provider">
          <ul className="file-chips">
            {files.map((file) => (
              <FileChip key={file.id} file={file} onRemove={() => remove(file)} />
            ))}
          </ul>
          {files
            .filter(hasReadingNotes)
            .slice(0, MAX_NOTED_FILES)
            .map((file) => (
              <AttachedNotes key={file.id} file={file} />
            ))}
          {!only && <p className="hint">{translate("eachFile", { count: files.length })}</p>}
          {only && /^(csv|excel|json|text)$/.test(only.kind) && (
            <CheckField
              label={translate("eachRow")}
              value={Boolean(batch)}
              onChange={(isBatch) => onChange({ batch: isBatch ? rowsOf(only) : undefined })}
            />
          )}
          {only && batch && (
            <BatchFields
              key={`${only.id} ${batch.sheet}`}
              file={only}
              batch={batch}
              onChange={(batch) => onChange({ batch })}
            />
          )}
        </div>
      ) : (
        <AreaField
          label={translate("text")}
          className="input tall"
          placeholder={translate("paste")}
          required
          value={text}
          onChange={(text) => onChange({ text })}
        />
      )}
      <UploadList queue={queue} uploads={uploads} />
      <div className="row wrap">
        <button className="button" type="button" onClick={() => picker.current?.click()}>
          <Upload />
          {translate(files.length > 0 ? "addFiles" : "useFile")}
        </button>
        {files.length === 0 && <span className="hint">{translate("fileHint")}</span>}
      </div>
      <FileInput ref={picker} onFiles={(picked) => queue.add(picked)} />
    </>
  );
}

function BatchFields({
  file: { id, sheets = [] },
  batch,
  onChange,
}: {
  file: StoredFile;
  batch: Batch;
  onChange(batch: Batch): void;
}): ReactNode {
  const translate = useTranslations("extract");
  const { column = "", headerRow, sheet } = batch;
  const preview = useApi("GET /v1/files/{id}/rows", { params: { id }, query: { limit: 3, headerRow, sheet } });
  const columns = (preview.value?.columns ?? []).map((name) => [name, name] as const);
  return (
    <>
      <Loaded resource={preview}>
        {({ columns, items, skipped, total }) => (
          <>
            <Grid label={translate("preview")} columns={columns} rows={items} />
            <p className="hint">
              {translate("rowCount", { total })}{" "}
              {skipped.length > 0 && translate("skipped", { lines: skipped.join(" / ") })}
            </p>
          </>
        )}
      </Loaded>
      <div className="columns">
        {sheets.length > 1 && (
          <SelectField
            label={translate("sheet")}
            choices={sheets.map((name) => [name, name])}
            value={sheet}
            onChange={(sheet) => onChange({ sheet })}
          />
        )}
        <SelectField
          label={translate("column")}
          choices={[["", translate("allColumns")], ...columns]}
          value={column}
          onChange={(column) => onChange({ ...batch, column: column || undefined })}
        />
        <NumberField
          label={translate("headerRow")}
          hint={translate("headerRowHint")}
          placeholder={translate("detected")}
          min={0}
          max={1000}
          value={headerRow}
          onChange={(headerRow) => onChange({ sheet, headerRow })}
        />
      </div>
    </>
  );
}
