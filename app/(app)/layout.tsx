import type { ReactNode } from "react";
import { Shell } from "@/components/shell/shell";
import { isAdmin } from "@/lib/accounts/actor";
import { requireSignIn } from "../signed-in";

export default async function AppLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const actor = await requireSignIn();
  return (
    <Shell userId={actor.userId} admin={isAdmin(actor)}>
      {children}
    </Shell>
  );
}
