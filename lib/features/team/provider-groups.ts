import { and, eq, inArray } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { requireOidc } from "@/lib/access/accounts/oidc";
import type { UserRow } from "@/lib/access/accounts/users";
import { recordEvent } from "@/lib/access/audit/audit";
import { createId } from "@/lib/base/create-id";
import { log } from "@/lib/base/process/log";
import { database } from "@/lib/platform/storage/database";
import { revokeLinksOnRoleChange } from "./people";

/** What a user's groups give them. */
export interface Grants {
  /** Undefined if groups do not decide roles. */
  role: "admin" | "member" | undefined;
  /** Of the workspaces that PARLOR_OIDC_WORKSPACES names, those that they belong in, and the others. */
  granted: string[];
  denied: string[];
}

/** PARLOR_OIDC_WORKSPACES with the workspaces' ids. `unknown` has the names that fit no workspace, or several. */
export async function readWorkspaceGroups(): Promise<{ rules: { group: string; id: string }[]; unknown: string[] }> {
  const { query, tables } = database();
  const { workspaceGroups } = requireOidc();
  const all = workspaceGroups.length > 0 ? await query.select().from(tables.workspaces) : [];
  const rules = [];
  const unknown = [];
  for (const { group, workspace } of workspaceGroups) {
    const [only, another] = all.filter(({ id, name }) => id === workspace || name === workspace);
    if (only && !another) rules.push({ group, id: only.id });
    else unknown.push(workspace);
  }
  return { rules, unknown };
}

export async function grantsOf(groups: string[]): Promise<Grants> {
  const { adminGroups } = requireOidc();
  const { rules, unknown } = await readWorkspaceGroups();
  if (unknown.length > 0) log().warn({ unknown }, "PARLOR_OIDC_WORKSPACES has names that fit no workspace, or several");
  const granted = new Set(rules.filter(({ group }) => groups.includes(group)).map(({ id }) => id));
  const role = adminGroups.some((group) => groups.includes(group)) ? "admin" : "member";
  return {
    role: adminGroups.length > 0 ? role : undefined,
    granted: [...granted],
    denied: rules.map(({ id }) => id).filter((id) => !granted.has(id)),
  };
}

/** Returns the workspaces that the user has left. The owner loses nothing, so that no claim can lock everybody out. */
export async function applyGrants(
  transaction: Transaction,
  user: Pick<UserRow, "id" | "role">,
  { role = user.role, granted, denied }: Omit<Grants, "role"> & { role?: UserRow["role"] },
): Promise<string[]> {
  const { users, members } = database().tables;
  const isOwner = user.role === "owner";
  const changes = [];
  if (!isOwner && role !== user.role) {
    await transaction.update(users).set({ role, updatedAt: new Date() }).where(eq(users.id, user.id));
    await revokeLinksOnRoleChange(transaction, user, role);
    changes.push(`role=${role}`);
  }
  let joined = 0;
  for (const workspaceId of granted) {
    const membership = { id: createId(), workspaceId, userId: user.id, role: "member", createdAt: new Date() };
    joined += (await transaction.insert(members).values(membership).onConflictDoNothing().returning()).length;
  }
  const left = await transaction
    .delete(members)
    .where(and(eq(members.userId, user.id), inArray(members.workspaceId, isOwner ? [] : denied)))
    .returning({ workspaceId: members.workspaceId });
  if (joined + left.length > 0) changes.push("workspaceIds");
  if (changes.length > 0) {
    const about = { target: user.id, detail: `OpenID Connect (${changes.join(", ")})` };
    await recordEvent(null, "people.changed-by-groups", about, transaction);
  }
  return left.map(({ workspaceId }) => workspaceId);
}
