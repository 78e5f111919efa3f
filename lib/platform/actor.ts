import { and, type Column, eq, or, type SQL } from "drizzle-orm";
import type { RateLimit } from "@/lib/base/domain/allowances";
import { ParlorError } from "@/lib/base/errors/parlor-error";

/** Where a caller stands in one window of its limits. */
export interface Allowance {
  limit: number;
  remaining: number;
  resetAt: number;
}

/** How some work came to be asked for. The runs that it starts are recorded, and limited, by this. */
interface Via {
  keyId?: string | null;
  scopes?: string[] | null;
  taskId?: string;
  step?: string;
  /** Only a request has one: its key's own limits, and what is left of them once it has been counted. */
  meter?: { limit?: RateLimit | null; endUserLimit?: RateLimit | null; allowance?: Allowance };
}

export interface Owner {
  userId: string;
  workspaceId: string;
  via?: Via;
}

/** Who is acting. Every function that touches user data takes one and filters by it. */
export interface Actor extends Owner {
  role: "owner" | "admin" | "member";
}

export function ownedBy(actor: Owner, table: { userId: Column; workspaceId: Column }): SQL | undefined {
  return and(eq(table.userId, actor.userId), eq(table.workspaceId, actor.workspaceId));
}

/** The actor's own, and what others in the workspace have shared. */
export function visibleTo(
  actor: Owner,
  table: { userId: Column; workspaceId: Column; shared: Column },
): SQL | undefined {
  return or(ownedBy(actor, table), and(eq(table.workspaceId, actor.workspaceId), eq(table.shared, true)));
}

export function requireMine({ mine }: { mine: boolean }, what: string): void {
  if (!mine)
    throw new ParlorError(
      "FORBIDDEN",
      `This ${what} is somebody else's, shared for you to use. Only they can change it.`,
    );
}

export const ownerOf = ({ userId, workspaceId }: Owner): Owner => ({ userId, workspaceId });

export const isAdmin = (actor: Actor): boolean => actor.role !== "member";

export function requireAdmin(actor: Actor): void {
  if (!isAdmin(actor))
    throw new ParlorError("FORBIDDEN", "Only an admin may do this. Ask the owner of this installation.");
}

export function requireOwner({ role }: Actor): void {
  if (role !== "owner") throw new ParlorError("FORBIDDEN", "Only the owner of this installation may do this.");
}
