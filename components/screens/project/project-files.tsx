import { Upload } from "lucide-react";
import { useTranslations } from "next-intl";
import { type DragEvent, type ReactNode, useRef } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { Loaded } from "@/components/kit/controls/loaded";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { AttachedNotes } from "@/components/widgets/files/attached-notes";
import { FileChip } from "@/components/widgets/files/file-chip";
import { FileInput } from "@/components/widgets/files/file-input";
import { hasReadingNotes } from "@/components/widgets/files/reading-notes";
import { UploadList, useUploads } from "@/components/widgets/files/upload-list";
import type { WholeFolder } from "@/lib/conversations/folders";

export function ProjectFiles({ folder: { id } }: { folder: WholeFolder }): ReactNode {
  const translate = useTranslations("project");
  const succeeds = useToastOnFailure();
  const picker = useRef<HTMLInputElement>(null);
  const params = { id };
  const files = useApi("GET /v1/folders/{id}/files", { params });
  const { queue, uploads } = useUploads(
    async (file) => (await callApi("POST /v1/folders/{id}/files", { params, body: { fileIds: [file.id] } })).failure,
  );

  function remove({ id: fileId, name }: { id: string; name: string }): void {
    if (confirm(translate("confirmRemove", { name })))
      void succeeds(callApi("DELETE /v1/folders/{id}/files/{fileId}", { params: { id, fileId } }));
  }

  /** Files that are dropped anywhere else are attached to the message. */
  function onDrop(event: DragEvent): void {
    event.preventDefault();
    queue.add([...event.dataTransfer.files]);
  }

  return (
    <section aria-label={translate("files")} onDrop={onDrop}>
      <header>
        <h2>{translate("files")}</h2>
        <button className="button" onClick={() => picker.current?.click()}>
          <Upload />
          {translate("addFiles")}
        </button>
      </header>
      <FileInput ref={picker} onFiles={(picked) => queue.add(picked)} />
      <UploadList queue={queue} uploads={uploads} />
      <Loaded resource={files}>
        {({ items }) =>
          items.length === 0 ? (
            <p className="hint">{translate("noFiles")}</p>
          ) : (
            <>
              <ul className="file-chips">
                {items.map((file) => (
                  <FileChip key={file.id} file={file} onRemove={() => remove(file)} />
                ))}
              </ul>
              {items.filter(hasReadingNotes).map((file) => (
                <AttachedNotes key={file.id} file={file} />
              ))}
            </>
          )
        }
      </Loaded>
    </section>
  );
}
