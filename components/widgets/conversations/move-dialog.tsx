import { Folder, FolderKanban, FolderMinus } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Dialog } from "@/components/kit/controls/dialog";
import type { Closable } from "@/components/kit/state/shell-context";
import { useFolders } from "@/components/kit/state/shell-data";
import { FolderForm } from "./folder-form";
import { useOrganize } from "./use-organize";

interface Props extends Closable {
  ids: string[];
  /** Called with the chosen folder, by a caller that does the moving itself. */
  onChoose?(folderId: string | null): void;
}

export default function MoveDialog({ ids, onChoose, onClose }: Props): ReactNode {
  const translate = useTranslations("history");
  const organize = useOrganize();
  const items = useFolders();

  async function move(folderId: string | null): Promise<void> {
    onChoose?.(folderId);
    if (onChoose || (await organize({ ids, action: "move", folderId }))) onClose();
  }

  return (
    <Dialog title={translate("moveTitle", { count: ids.length })} onClose={onClose}>
      <p className="hint">{translate("moveEffect")}</p>
      {items.length > 0 && (
        <ul>
          {[...items, { id: null, name: translate("noFolder"), isProject: false }].map(({ id, name, isProject }) => (
            <li key={id}>
              <button className="sidebar-link" onClick={() => move(id)}>
                {!id && <FolderMinus />}
                {id && (isProject ? <FolderKanban /> : <Folder />)}
                <span className="truncated">{name}</span>
              </button>
            </li>
          ))}
        </ul>
      )}
      <FolderForm onSaved={({ id }) => move(id)} />
    </Dialog>
  );
}
