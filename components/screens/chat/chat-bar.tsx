import { Download, MessageCircleDashed, Share } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Menu } from "@/components/kit/controls/menu";
import { useShell } from "@/components/kit/state/shell-context";
import { useExportItems } from "@/components/widgets/conversations/export-items";
import { TopBar } from "@/components/widgets/page/top-bar";
import type { Conversation } from "@/lib/conversations/conversations";
import type { Folder } from "@/lib/conversations/folders";

interface Props {
  /** Undefined for a new chat, and while a saved one loads. */
  conversation: Conversation | undefined;
  saved: boolean;
  folder: Folder | undefined;
  /** The pickers of models. */
  children: ReactNode;
}

export function ChatBar({ conversation, saved, folder, children }: Props): ReactNode {
  const temporary = useTranslations("temporary")("title");
  return (
    <TopBar title={conversation?.title ?? folder?.name}>
      {children}
      {conversation && <SavedControls conversation={conversation} folder={folder} />}
      {!saved && !folder && (
        <Link className="icon-button" href="/temporary" prefetch={false} aria-label={temporary} title={temporary}>
          <MessageCircleDashed />
        </Link>
      )}
    </TopBar>
  );
}

function SavedControls({
  conversation,
  folder,
}: {
  conversation: Conversation;
  folder: Folder | undefined;
}): ReactNode {
  const translate = useTranslations();
  const { show } = useShell();
  const { id, title } = conversation;
  const exportItems = useExportItems(id);
  return (
    <>
      <h1 className="chat-title">
        {folder && (
          <Link className="truncated" href={`/projects/${folder.id}`} prefetch={false} dir="auto">
            {folder.name}
          </Link>
        )}
        <button
          className="truncated"
          dir="auto"
          title={translate("sidebar.renameChat")}
          onClick={() => show(import("@/components/widgets/conversations/rename-dialog"), { conversation })}
        >
          {title}
        </button>
      </h1>
      <IconButton
        icon={Share}
        label={translate("share.title")}
        onClick={() => show(import("@/components/widgets/conversations/share-list"), { conversationId: id })}
      />
      <Menu icon={Download} label={translate("export.title")} items={exportItems} />
    </>
  );
}
