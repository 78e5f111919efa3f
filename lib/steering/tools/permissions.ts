import { and, eq, ne } from "drizzle-orm";
import type { Permission } from "@/lib/base/domain/tool";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { undoableNames } from "./built-in";
import type { RegisteredTool } from "./tool";

/**
 * Looks up one user's permission for a tool: their own choice, else the tool's default, else "ask". Pass `canUndo` where
 * the user sees the call's card, and so can undo it.
 */
export type Permissions = (
  tool: Pick<RegisteredTool, "name" | "source" | "approval">,
  how?: { canUndo?: boolean },
) => Permission;

export async function readPermissions(actor: Owner): Promise<Permissions> {
  const {
    query,
    tables: { toolPermissions },
  } = database();
  const rows = await query.select().from(toolPermissions).where(ownedBy(actor, toolPermissions));
  const chosen = new Map(rows.map(({ name, permission }) => [name, permission]));
  return ({ name, source, approval = "ask" }, { canUndo = false } = {}) => {
    const runsUnasked = canUndo && source === "built-in" && undoableNames.includes(name);
    return chosen.get(name) ?? (runsUnasked ? "always" : approval);
  };
}

/** Null brings back the tool's own default. */
export async function setPermission(actor: Owner, name: string, permission: Permission | null): Promise<void> {
  const {
    query,
    tables: { toolPermissions: table },
  } = database();
  if (permission === null) await query.delete(table).where(and(ownedBy(actor, table), eq(table.name, name)));
  else
    await query
      .insert(table)
      .values({ ...ownerOf(actor), name, permission })
      .onConflictDoUpdate({ target: [table.userId, table.workspaceId, table.name], set: { permission } });
}

/**
 * Removes the other members' "always" permission for a name that now means a different tool, so that they are asked
 * again.
 */
export async function withdrawTrust({ userId, workspaceId }: Owner, name: string): Promise<void> {
  const {
    query,
    tables: { toolPermissions: table },
  } = database();
  await query
    .delete(table)
    .where(
      and(
        eq(table.workspaceId, workspaceId),
        ne(table.userId, userId),
        eq(table.name, name),
        eq(table.permission, "always"),
      ),
    );
}
