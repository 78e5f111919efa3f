import { and, type Column, eq, type SQL } from "drizzle-orm";
import { ParlorError } from "@/lib/errors/parlor-error";

export interface Owner {
  userId: string;
  workspaceId: string;
}

/** Who is acting. Every function that touches user data takes one and filters by it. */
export interface Actor extends Owner {
  role: "owner" | "admin" | "member";
}

export function ownedBy(actor: Owner, table: { userId: Column; workspaceId: Column }): SQL | undefined {
  return and(eq(table.userId, actor.userId), eq(table.workspaceId, actor.workspaceId));
}

export const ownerOf = ({ userId, workspaceId }: Owner): Owner => ({ userId, workspaceId });

export const isAdmin = (actor: Actor): boolean => actor.role !== "member";

export function requireAdmin(actor: Actor): void {
  if (!isAdmin(actor))
    throw new ParlorError("FORBIDDEN", "Only an admin may do this. Ask the owner of this installation.");
}
