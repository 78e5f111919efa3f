// Every page loads this module before it renders, so keep its imports few.
import { asc, count, eq } from "drizzle-orm";
import { type Actor, isAdmin } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";

/** What every page needs to know about the signed-in user. */
export interface Viewer {
  userId: string;
  /** The current workspace. */
  workspaceId: string;
  admin: boolean;
  /** Whether there is more than one user. */
  team: boolean;
  /** The workspaces that the user is a member of, oldest first. */
  workspaces: { id: string; name: string }[];
}

export async function isTeam(): Promise<boolean> {
  const { query, tables } = database();
  return ((await query.select({ users: count() }).from(tables.users))[0]?.users ?? 0) > 1;
}

export async function readViewer(actor: Actor): Promise<Viewer> {
  const { userId, workspaceId } = actor;
  const {
    query,
    tables: { workspaces, members },
  } = database();
  const own = await query
    .select({ id: workspaces.id, name: workspaces.name })
    .from(workspaces)
    .innerJoin(members, eq(members.workspaceId, workspaces.id))
    .where(eq(members.userId, userId))
    .orderBy(asc(workspaces.createdAt));
  return { userId, workspaceId, admin: isAdmin(actor), team: await isTeam(), workspaces: own };
}
