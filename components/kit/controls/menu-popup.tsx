import { Menu } from "@base-ui/react/menu";
import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

/** One entry of a menu: a download link if it has `href`, otherwise a command. */
export interface MenuItem {
  label: string;
  icon: LucideIcon;
  danger?: boolean;
  /** Where to download from. */
  href?: string;
  /** Called after the menu has closed and the focus is back on `anchor`, the button that opened it. */
  onSelect?(anchor: HTMLElement): unknown;
}

interface Props {
  anchor: HTMLElement;
  label: string;
  items: MenuItem[];
  onClose(): void;
}

export default function MenuPopup({ anchor, label, items, onClose }: Props): ReactNode {
  // A dialog returns the focus to where it found it, so the menu must have closed and given the focus back first.
  function choose(onSelect: (anchor: HTMLElement) => unknown): void {
    setTimeout(() => {
      anchor.focus({ preventScroll: true });
      onSelect(anchor);
    });
  }
  return (
    <Menu.Root open onOpenChange={(open) => open || onClose()}>
      <Menu.Portal container={anchor.closest<HTMLElement>("dialog") ?? undefined}>
        <Menu.Positioner className="popup-place" positionMethod="fixed" anchor={anchor} align="start" sideOffset={4}>
          <Menu.Popup className="popup" aria-label={label} finalFocus={() => anchor.isConnected && anchor}>
            {items.map(({ label, icon: Icon, danger, href, onSelect }) => (
              <Menu.Item
                key={label}
                className={`option${danger ? " danger" : ""}`}
                render={href ? <a href={href} download /> : undefined}
                onClick={() => onSelect && choose(onSelect)}
              >
                <Icon />
                {label}
              </Menu.Item>
            ))}
          </Menu.Popup>
        </Menu.Positioner>
      </Menu.Portal>
    </Menu.Root>
  );
}
