import type { LucideIcon } from "lucide-react";
import { type MouseEvent, type ReactNode, useState } from "react";
import { useShell } from "@/components/kit/state/shell-context";
import { IconButton } from "./icon-button";

export interface MenuItem {
  label: string;
  icon: LucideIcon;
  danger?: boolean;
  /** Where to download from. */
  href?: string;
  onSelect?(anchor: HTMLElement): unknown;
}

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
