import type { LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";

/** A button that shows only an icon. `label` is both its accessible name and its tooltip. */
export function IconButton({
  icon: Icon,
  label,
  className = "",
  ...rest
}: { icon: LucideIcon; label: string } & ComponentProps<"button">): ReactNode {
  return (
    <button type="button" className={`icon-button ${className}`} aria-label={label} title={label} {...rest}>
      <Icon />
    </button>
  );
}
