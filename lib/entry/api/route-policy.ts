import type { Scope } from "@/lib/access/accounts/scope-names";
import type { AuditKind } from "@/lib/access/audit/audit-kinds";

/** Who may call a route, and which checks run before and after its handler. `gate` enforces it. */
export interface RoutePolicy {
  /** The scope that an API key needs, or a list of which it needs all. A signed-in session has every scope. */
  scope: Scope | "full" | (Scope | "full")[] | "any";
  /**
   * Set for a route that calls a model. A caller over the rate limit is refused before the body is read, and responses
   * get the X-RateLimit headers.
   */
  rateLimited?: boolean;
  /**
   * The audit event to record after a success. Null if there is none, or if the called function records it itself, so
   * that server actions are audited too.
   */
  audit?: `${AuditKind}.${string}` | null;
  /**
   * Records the path's `id` in the audit log whatever its form. By default only generated ids are recorded, because a
   * name is a user's content.
   */
  auditsAnyId?: boolean;
  /** The handler reads the body itself, as for an upload. Otherwise the body of a POST, PUT or PATCH is JSON. */
  readsOwnBody?: boolean;
  /** The size limit for a JSON body. Defaults to MAX_BODY_BYTES. */
  maxBodyBytes?: number;
}

export function scopesOf({ scope }: RoutePolicy): (Scope | "full")[] {
  return scope === "any" ? [] : [scope].flat();
}
