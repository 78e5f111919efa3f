import type { LucideIcon } from "lucide-react";
import { type MouseEvent, type ReactNode, useState } from "react";
import { useShell } from "@/components/kit/state/shell-context";
import { IconButton } from "./icon-button";
import type { MenuItem } from "./menu-popup";

/** An icon button that opens a menu. The popup's code is loaded on the first click. */
export function Menu({ icon, label, items }: { icon: LucideIcon; label: string; items: MenuItem[] }): ReactNode {
  const { show } = useShell();
  const [open, setOpen] = useState(false);
  async function onClick({ currentTarget: anchor }: MouseEvent<HTMLElement>): Promise<void> {
    setOpen(true);
    await show(import("./menu-popup"), { anchor, label, items });
    setOpen(false);
  }
  return <IconButton icon={icon} label={label} aria-haspopup="menu" aria-expanded={open} onClick={onClick} />;
}
