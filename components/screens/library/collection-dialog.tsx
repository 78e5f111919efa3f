import { Trash, Upload } from "lucide-react";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useRef, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useServerText } from "@/components/kit/api/use-server-text";
import { useDropClaim } from "@/components/kit/browser/use-file-drop";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Group, TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import { type Closable, useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { FileInput } from "@/components/widgets/files/file-input";
import { sizeText } from "@/components/widgets/files/shown-file";
import { UploadList, useUploads } from "@/components/widgets/files/upload-list";
import { SearchOffer } from "@/components/widgets/local-models/search-offer";
import { useModelName } from "@/components/widgets/models/model-name";
import type { StoredFile } from "@/lib/content/files/files";
import type { Page } from "@/lib/platform/storage/page";
import type { Collection } from "@/lib/steering/collections/collections";
import { SearchTrial } from "./search-trial";

export const POLL_MS = 700;

export function StatusTag({ collection: { status, progress } }: { collection: Collection }): ReactNode {
  const translate = useTranslations("collections.statuses");
  return (
    <span className="tag" data-status={status === "ready" ? "completed" : status}>
      {translate(status, { progress })}
    </span>
  );
}

/** A collection's files and status. `first` is the list's copy of it, shown until a fresh one has loaded. */
export function CollectionDialog({ first, onClose }: { first: Collection } & Closable): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("collections");
  const failureText = useFailureText();
  const succeeds = useToastOnFailure();
  const modelName = useModelName();
  const { admin } = useShell();
  const params = { id: first.id };
  const { value: collection = first, reload } = useApi("GET /v1/collections/{id}", {
    params,
    pollMs: ({ status }) => status === "indexing" && POLL_MS,
  });
  const { status, progress, files, passages, embeddingModel, notice, error, mine } = collection;
  const [name, setName] = useState(first.name);
  const documents = useApi("GET /v1/collections/{id}/files", { params, rereadOn: `${files} ${status}` });
  const picker = useRef<HTMLInputElement>(null);

  const { queue, uploads, pending } = useUploads(async ({ id, name }) => {
    const isNameTaken = documents.value?.items.some((file) => file.name === name);
    const replace = Boolean(isNameTaken && confirm(translate("confirmReplace", { name })));
    const { failure } = await callApi("POST /v1/collections/{id}/files", { params, body: { fileIds: [id], replace } });
    return failure;
  });
  useDropClaim(mine ? translate("drop") : undefined, (dropped) => queue.add(dropped));
  const stopOrResume = (): Promise<boolean> =>
    succeeds(
      callApi(status === "indexing" ? "POST /v1/collections/{id}/cancel" : "POST /v1/collections/{id}/retry", {
        params,
      }),
    );
  const remove = (fileId: string): Promise<boolean> =>
    succeeds(callApi("DELETE /v1/collections/{id}/files/{fileId}", { params: { ...params, fileId } }));

  return (
    <Dialog title={collection.name} wide unsaved={pending > 0} onClose={onClose}>
      <div className="row spread wrap">
        <p className="hint">
          {files > 0 && <StatusTag collection={collection} />} {translate("counts", { files, passages })} ·{" "}
          {embeddingModel ? translate("byMeaning", { model: modelName(embeddingModel) }) : translate("byKeyword")}
        </p>
        {mine && (
          <div className="row">
            {status !== "ready" && (
              <button className="button" onClick={stopOrResume}>
                {translate(status === "indexing" ? "stop" : "goOn")}
              </button>
            )}
            <button className="button primary" onClick={() => picker.current?.click()}>
              <Upload />
              {translate("addFiles")}
            </button>
          </div>
        )}
      </div>
      {!mine && <Notice kind="info">{translate("readOnly")}</Notice>}
      <FileInput ref={picker} onFiles={(picked) => queue.add(picked)} />
      {status === "indexing" && <progress aria-label={translate("progress")} max={100} value={progress} />}
      {notice && <Notice kind="info">{serverText(notice)}</Notice>}
      {error && <Notice kind="error">{failureText(error)}</Notice>}
      {admin && !embeddingModel && <SearchOffer onReady={reload} />}
      <UploadList queue={queue} uploads={uploads} />
      <Loaded resource={documents}>
        {(page) => <Documents {...page} total={files} onRemove={mine ? remove : undefined} />}
      </Loaded>
      {files > 0 && (
        <Group title={translate("trial")}>
          <SearchTrial id={first.id} />
        </Group>
      )}
      {mine && (
        <Group title={translate("rename")}>
          <Form onSubmit={() => callApi("PATCH /v1/collections/{id}", { params, body: { name } })}>
            <TextField label={translate("name")} required maxLength={100} value={name} onChange={setName} />
          </Form>
        </Group>
      )}
    </Dialog>
  );
}

function Documents({
  items,
  nextCursor,
  total,
  onRemove,
}: Page<StoredFile> & { total: number; onRemove?(id: string): unknown }): ReactNode {
  const translate = useTranslations("collections");
  const serverText = useServerText();
  const locale = useLocale();
  const { show } = useShell();
  return (
    <div className="items documents">
      {items.length === 0 && <p className="hint">{translate("empty")}</p>}
      {items.map((file) => (
        <div key={file.id}>
          <button onClick={() => show(import("@/components/widgets/files/file-dialog"), { file })}>
            <strong>{file.name}</strong>
            <span className="hint">
              {sizeText(file.size, locale)}
              {file.scannedPages && ` · ${translate("scanned", { count: file.scannedPages.length })}`}
              {file.otherEncodings && ` · ${translate("unsureEncoding")}`}
              {file.leftOut && ` · ${file.leftOut.map(serverText).join(" ")}`}
            </span>
          </button>
          {onRemove && (
            <IconButton
              icon={Trash}
              label={translate("removeFile", { name: file.name })}
              onClick={() => confirm(translate("confirmRemove", { name: file.name })) && onRemove(file.id)}
            />
          )}
        </div>
      ))}
      {nextCursor && <p className="hint">{translate("moreFiles", { count: total - items.length })}</p>}
    </div>
  );
}
