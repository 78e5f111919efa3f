import type { ReactNode } from "react";
import { Shell } from "@/components/shell/shell";
import { isAdmin } from "@/lib/accounts/actor";
import { isTeam } from "@/lib/team/account";
import { listWorkspaces } from "@/lib/team/workspaces";
import { forPage, requireSignIn } from "../signed-in";

export default async function AppLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const actor = await requireSignIn();
  const [team, all] = await forPage(Promise.all([isTeam(), listWorkspaces(actor)]));
  const workspaces = all.flatMap(({ id, name, isMember }) => (isMember ? { id, name } : []));
  return (
    <Shell viewer={{ userId: actor.userId, workspaceId: actor.workspaceId, admin: isAdmin(actor), team, workspaces }}>
      {children}
    </Shell>
  );
}
