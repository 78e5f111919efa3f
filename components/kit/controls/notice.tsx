import { CircleAlert, CircleCheck, Info } from "lucide-react";
import type { ReactNode } from "react";

const icons = { error: CircleAlert, success: CircleCheck, info: Info };
const roles = { error: "alert", success: "status", info: undefined };

export function Notice({ kind, children }: { kind: keyof typeof icons; children: ReactNode }): ReactNode {
  const Icon = icons[kind];
  return (
    <div className={`notice ${kind}`} role={roles[kind]}>
      <Icon />
      <div>{children}</div>
    </div>
  );
}
