import type { LucideIcon } from "lucide-react";
import { lazy, type ReactNode, Suspense, useState } from "react";
import { IconButton } from "./icon-button";

export interface MenuItem {
  label: string;
  icon: LucideIcon;
  danger?: boolean;
  /** Where to download from. */
  href?: string;
  onSelect?: () => void;
}

// The component kit is large, so it is fetched when the first menu opens.
const MenuPopup = lazy(() => import("./menu-popup"));

export function Menu({ icon, label, items }: { icon: LucideIcon; label: string; items: MenuItem[] }): ReactNode {
  const [anchor, setAnchor] = useState<HTMLElement>();
  return (
    <>
      <IconButton
        icon={icon}
        label={label}
        aria-haspopup="menu"
        aria-expanded={anchor !== undefined}
        onClick={({ currentTarget }) => setAnchor(anchor ? undefined : currentTarget)}
      />
      <Suspense>
        {anchor && <MenuPopup anchor={anchor} label={label} items={items} onClose={() => setAnchor(undefined)} />}
      </Suspense>
    </>
  );
}
