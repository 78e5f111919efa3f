import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { type ReactNode, type SubmitEvent, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Dialog } from "@/components/kit/controls/dialog";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import type { Failure } from "@/lib/base/message/outcome";
import type { Folder } from "@/lib/conversations/folders";
import { MAX_FOLDER_NAME_LENGTH } from "@/lib/conversations/limits";

/** Makes a project, or renames the folder that is given. */
export function FolderForm({ folder, onSaved }: { folder?: Folder; onSaved(folder: Folder): void }): ReactNode {
  const translate = useTranslations();
  const failureText = useFailureText();
  const [failure, setFailure] = useState<Failure>();

  async function submit(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    const name = String(new FormData(event.currentTarget).get("name"));
    const { value, failure } = await (folder
      ? callApi("PATCH /v1/folders/{id}", { params: { id: folder.id }, body: { name } })
      : callApi("POST /v1/folders", { body: { name, settings: {} } }));
    setFailure(failure);
    if (value) onSaved(value);
  }

  const label = translate(folder ? "history.folderName" : "history.newFolder");
  return (
    <>
      <form className="row" onSubmit={submit}>
        <input
          className="input"
          name="name"
          required
          autoComplete="off"
          maxLength={MAX_FOLDER_NAME_LENGTH}
          defaultValue={folder?.name}
          aria-label={label}
          placeholder={label}
        />
        <button className="button primary">{translate(folder ? "app.save" : "history.create")}</button>
      </form>
      {failure && <Notice kind="error">{failureText(failure)}</Notice>}
    </>
  );
}

export default function FolderDialog({ folder, onClose }: { folder?: Folder } & Closable): ReactNode {
  const translate = useTranslations("history");
  const router = useRouter();

  function onSaved({ id }: Folder): void {
    onClose();
    if (!folder) router.push(`/projects/${id}`);
  }

  return (
    <Dialog title={translate(folder ? "renameFolder" : "newFolder")} onClose={onClose}>
      <FolderForm folder={folder} onSaved={onSaved} />
    </Dialog>
  );
}
