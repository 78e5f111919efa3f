import { CircleAlert, CircleCheck, Info } from "lucide-react";
import type { ReactNode } from "react";

const icons = { error: CircleAlert, success: CircleCheck, info: Info };

export function Notice({ kind, children }: { kind: keyof typeof icons; children: ReactNode }): ReactNode {
  const Icon = icons[kind];
  return (
    <div className={`notice ${kind}`} role={kind === "error" ? "alert" : kind === "success" ? "status" : undefined}>
      <Icon />
      <div>{children}</div>
    </div>
  );
}
