import { Folder, FolderMinus } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { organize } from "@/app/actions/history";
import { callAction } from "@/components/kit/api/call-action";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Dialog } from "@/components/kit/controls/dialog";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import { useFolders } from "@/components/kit/state/shell-data";
import type { Failure } from "@/lib/base/message/outcome";
import { FolderForm } from "./folder-form";

export default function MoveDialog({ ids, onClose }: { ids: string[] } & Closable): ReactNode {
  const translate = useTranslations("history");
  const failureText = useFailureText();
  const items = useFolders();
  const [failure, setFailure] = useState<Failure>();

  async function move(folderId: string | null): Promise<void> {
    const { failure } = await callAction(organize, { ids, action: "move", folderId });
    setFailure(failure);
    if (!failure) onClose();
  }

  return (
    <Dialog title={translate("moveTitle", { count: ids.length })} onClose={onClose}>
      {items.length > 0 && (
        <ul>
          {[...items, { id: null, name: translate("noFolder") }].map(({ id, name }) => (
            <li key={id}>
              <button className="sidebar-link" onClick={() => move(id)}>
                {id ? <Folder /> : <FolderMinus />}
                <span className="truncated">{name}</span>
              </button>
            </li>
          ))}
        </ul>
      )}
      <FolderForm onSaved={({ id }) => move(id)} />
      {failure && <Notice kind="error">{failureText(failure)}</Notice>}
    </Dialog>
  );
}
