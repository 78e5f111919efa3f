import { FileText, Upload, X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { callApi, useFailureText } from "@/components/browser/requests";
import { uploadFile } from "@/components/browser/upload-file";
import { useResource } from "@/components/browser/use-resource";
import { IconButton } from "@/components/controls/icon-button";
import { AreaField, CheckField, NumberField, SelectField } from "@/components/controls/inputs";
import { Loaded } from "@/components/controls/loaded";
import { Notice } from "@/components/controls/notice";
import { useDropClaim } from "@/components/shell/use-file-drop";
import type { Failure } from "@/db/schema/reply-types";
import type { StartInput } from "@/lib/extraction/extraction-input";
import { Grid } from "./data-view";

export interface ChosenFile extends Pick<StartInput, "batch"> {
  id: string;
  name: string;
}

interface Props {
  text: string;
  file: ChosenFile | undefined;
  onChange(fields: { text?: string; file?: ChosenFile }): void;
}

interface Preview {
  columns: string[];
  items: string[][];
  skipped: string[];
  total: number;
}

const TABLE_TYPES = /csv|tab-separated|jsonl/;

/** A text to paste, or a file in its place. */
export function SourceField({ text, file, onChange }: Props): ReactNode {
  const [translate, failureText] = [useTranslations(), useFailureText()];
  const [upload, setUpload] = useState<{ chosen: File; share: number }>();
  const [failure, setFailure] = useState<Failure>();
  const picker = useRef<HTMLInputElement>(null);
  const choose = ([chosen]: File[]): void => chosen && setUpload({ chosen, share: 0 });
  useDropClaim(translate("extract.drop"), choose);

  function replace(next: ChosenFile | undefined): void {
    if (file) void callApi(`/v1/files/${file.id}`, "DELETE");
    onChange({ file: next });
  }

  const onUploaded = useEffectEvent(({ value, failure }: Awaited<ReturnType<typeof uploadFile>>) => {
    setUpload(undefined);
    setFailure(failure);
    if (value) replace({ id: value.id, name: value.name, batch: TABLE_TYPES.test(value.mediaType) ? {} : undefined });
  });
  const chosen = upload?.chosen;
  useEffect(() => {
    if (!chosen) return;
    const controller = new AbortController();
    void uploadFile(chosen, controller.signal, (share) => setUpload({ chosen, share })).then(
      (result) => controller.signal.aborted || onUploaded(result),
    );
    return () => controller.abort();
  }, [chosen]);

  return (
    <>
      {file ? (
        <div className="provider">
          <div className="row">
            <FileText />
            <strong className="truncated file-name">{file.name}</strong>
            <IconButton icon={X} label={translate("app.remove")} onClick={() => replace(undefined)} />
          </div>
          <CheckField
            label={translate("extract.eachRow")}
            value={Boolean(file.batch)}
            onChange={(isBatch) => onChange({ file: { ...file, batch: isBatch ? {} : undefined } })}
          />
          {file.batch && (
            <BatchFields
              key={file.id}
              id={file.id}
              batch={file.batch}
              onChange={(batch) => onChange({ file: { ...file, batch } })}
            />
          )}
        </div>
      ) : (
        <AreaField
          label={translate("extract.text")}
          className="input tall"
          placeholder={translate("extract.paste")}
          required
          value={text}
          onChange={(text) => onChange({ text })}
        />
      )}
      {failure && <Notice kind="error">{failureText(failure)}</Notice>}
      {upload && (
        <div className="pull">
          <div>
            {upload.chosen.name}
            <progress aria-label={upload.chosen.name} value={upload.share < 1 ? upload.share : undefined} />
          </div>
          <IconButton icon={X} label={translate("app.cancel")} onClick={() => setUpload(undefined)} />
        </div>
      )}
      {!file && !upload && (
        <div className="row wrap">
          <button type="button" className="button" onClick={() => picker.current?.click()}>
            <Upload />
            {translate("extract.useFile")}
          </button>
          <span className="hint">{translate("extract.fileHint")}</span>
        </div>
      )}
      <input
        ref={picker}
        type="file"
        hidden
        onChange={({ target }) => {
          choose([...(target.files ?? [])]);
          target.value = "";
        }}
      />
    </>
  );
}

type Batch = NonNullable<ChosenFile["batch"]>;

function BatchFields({ id, batch, onChange }: { id: string; batch: Batch; onChange(batch: Batch): void }): ReactNode {
  const translate = useTranslations("extract");
  const { column = "", headerRow } = batch;
  const preview = useResource<Preview>(
    `/v1/files/${id}/rows?limit=3${headerRow === undefined ? "" : `&headerRow=${headerRow}`}`,
  );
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
        <SelectField
          label={translate("column")}
          choices={[["", translate("allColumns")], ...columns]}
          value={column}
          onChange={(column) => onChange({ headerRow, column: column || undefined })}
        />
        <NumberField
          label={translate("headerRow")}
          hint={translate("headerRowHint")}
          placeholder={translate("detected")}
          min={0}
          max={1000}
          value={headerRow}
          onChange={(headerRow) => onChange({ headerRow })}
        />
      </div>
    </>
  );
}
