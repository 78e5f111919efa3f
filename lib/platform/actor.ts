import { and, type Column, eq, or, type SQL } from "drizzle-orm";
import type { RateLimit } from "@/lib/base/domain/allowances";
import { ParlorError } from "@/lib/base/errors/parlor-error";

/** A caller's rate limit in one window (minute or day), in model calls. */
export interface Allowance {
  limit: number;
  remaining: number;
  /** When the window ends, in milliseconds since 1970. */
  resetAt: number;
}

/** Where some work originated. The runs that it starts are attributed and rate-limited accordingly. */
interface Via {
  /** The API key, if one was used. */
  keyId?: string | null;
  /** The key's scopes. Null or absent: full access. */
  scopes?: string[] | null;
  taskId?: string;
  /** The name of the plan's step that the work is for. */
  step?: string;
  /**
   * Present if the work counts towards rate limits, as a request does. Holds the key's own limits. `allowance` is
   * filled in once the call has been counted.
   */
  meter?: { limit?: RateLimit | null; endUserLimit?: RateLimit | null; allowance?: Allowance };
}

/** The user and workspace that data belongs to, or that work is done for. Unrelated to the role "owner". */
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

/** Matches the actor's own rows, and rows that others in the workspace have shared. */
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
