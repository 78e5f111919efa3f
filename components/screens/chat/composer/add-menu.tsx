import { Menu } from "@base-ui/react/menu";
import {
  BookOpen,
  BookText,
  ChevronRight,
  Link2,
  type LucideIcon,
  Paperclip,
  Plug,
  SlidersHorizontal,
  UserRound,
  Wrench,
} from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { useShell } from "@/components/kit/state/shell-context";
import type { RemoteFile } from "@/components/widgets/files/upload-queue";
import type { ChatSteering } from "../use-chat-settings";
import { CollectionChoices, PersonaChoices, ToolChoices } from "./menu-choices";

interface Props {
  anchor: HTMLElement;
  steering: ChatSteering;
  /** Absent where no file can be attached. */
  onAttach?(): void;
  onRemote(file: RemoteFile): void;
  onTemplates(): void;
  onClose(): void;
}

function Submenu({ icon: Icon, label, children }: { icon: LucideIcon; label: string; children: ReactNode }): ReactNode {
  return (
    <Menu.SubmenuRoot>
      <Menu.SubmenuTrigger className="option">
        <Icon />
        {label}
        <ChevronRight className="end" />
      </Menu.SubmenuTrigger>
      <Menu.Portal>
        <Menu.Positioner className="popup-place" positionMethod="fixed" sideOffset={4} collisionPadding={8}>
          <Menu.Popup className="popup menu-choices" aria-label={label}>
            {children}
          </Menu.Popup>
        </Menu.Positioner>
      </Menu.Portal>
    </Menu.SubmenuRoot>
  );
}

export default function AddMenu({ anchor, steering, onAttach, onRemote, onTemplates, onClose }: Props): ReactNode {
  const translate = useTranslations();
  const { show } = useShell();
  const field = (): HTMLElement => anchor.closest(".composer")?.querySelector("textarea") ?? anchor;
  // A dialog returns the focus to where it found it, so the menu must have closed and given the focus back first.
  const afterClosing = (act: () => void) => (): void =>
    void setTimeout(() => {
      field().focus();
      act();
    });

  const askForPage = (): void => void show(import("@/components/widgets/web/attach-page"), { onAttach: onRemote });

  const askForResource = (server: string): void =>
    void show(import("@/components/widgets/connections/resource-dialog"), { server, onAttach: onRemote });
  const connections = useApi("GET /v1/mcp-connections", { enabled: onAttach !== undefined }).value?.items ?? [];

  function onOpenChange(open: boolean, { event }: Menu.Root.ChangeEventDetails): void {
    // The button closes the menu itself. If this did so first, its click would open the menu again.
    const isOnButton = event instanceof MouseEvent && anchor.contains(event.target as Node);
    if (!open && !isOnButton) onClose();
  }

  return (
    <Menu.Root open modal={false} onOpenChange={onOpenChange}>
      <Menu.Portal>
        <Menu.Positioner className="popup-place" positionMethod="fixed" anchor={anchor} align="start" sideOffset={6}>
          <Menu.Popup className="popup add-menu" aria-label={translate("composer.add")} finalFocus={field}>
            {onAttach && (
              <>
                <Menu.Item className="option" onClick={onAttach}>
                  <Paperclip />
                  {translate("composer.attach")}
                </Menu.Item>
                <Menu.Item className="option" onClick={afterClosing(askForPage)}>
                  <Link2 />
                  {translate("web.attachPage")}
                </Menu.Item>
              </>
            )}
            <Menu.Item className="option" onClick={afterClosing(onTemplates)}>
              <BookText />
              {translate("composer.useTemplate")}
            </Menu.Item>
            <Submenu icon={UserRound} label={translate("personas.one")}>
              <PersonaChoices steering={steering} />
            </Submenu>
            <Submenu icon={BookOpen} label={translate("collections.title")}>
              <CollectionChoices steering={steering} />
            </Submenu>
            <Submenu icon={Wrench} label={translate("tools.title")}>
              <ToolChoices steering={steering} />
            </Submenu>
            <Menu.Item className="option" onClick={afterClosing(steering.openSettings)}>
              <SlidersHorizontal />
              {translate("chat.settings")}
            </Menu.Item>
            {connections
              .filter(({ hasResources }) => hasResources)
              .map(({ name }) => (
                <Menu.Item key={name} className="option" onClick={afterClosing(() => askForResource(name))}>
                  <Plug />
                  {translate("connections.attachFrom", { server: name })}
                </Menu.Item>
              ))}
          </Menu.Popup>
        </Menu.Positioner>
      </Menu.Portal>
    </Menu.Root>
  );
}
