import { Ellipsis, Folder, FolderKanban, Pencil, Trash } from "lucide-react";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { Menu } from "@/components/kit/controls/menu";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { WholeFolder } from "@/lib/conversations/folders";

export function ProjectHeading({ folder }: { folder: WholeFolder }): ReactNode {
  const translate = useTranslations("project");
  const router = useRouter();
  const { show } = useShell();
  const succeeds = useToastOnFailure();
  const { id, name, isProject, fileIds } = folder;

  async function remove(): Promise<void> {
    if (!confirm(translate(isProject ? "confirmDelete" : "confirmDeleteFolder", { name, files: fileIds.length })))
      return;
    if (await succeeds(callApi("DELETE /v1/folders/{id}", { params: { id } }))) router.push("/history");
  }

  const rename = (): void => void show(import("@/components/widgets/conversations/folder-form"), { folder });
  return (
    <div className="project-heading">
      <header>
        {isProject ? <FolderKanban /> : <Folder />}
        <h1 className="truncated" dir="auto">
          {name}
        </h1>
        <Menu
          icon={Ellipsis}
          label={translate("options")}
          items={[
            { label: translate("rename"), icon: Pencil, onSelect: rename },
            { label: translate("delete"), icon: Trash, danger: true, onSelect: remove },
          ]}
        />
      </header>
      <p className="hint">{translate(isProject ? "hint" : "folderHint")}</p>
    </div>
  );
}
