import type { Scope } from "@/lib/access/accounts/scope-names";
import type { AuditKind } from "@/lib/access/audit/audit-kinds";

/** What a route says about who may call it, and about what is done before and after its handler. */
export interface RoutePolicy {
  /** What a key needs; of a list, all. A sign-in has every scope. */
  scope: Scope | "full" | (Scope | "full")[] | "any";
  /** It asks a model. A caller who is over the rate limit is refused early, and each answer says how many calls are left. */
  rateLimited?: boolean;
  /** Recorded after a success. Null for none, or for one that is recorded further down, where server actions pass too. */
  audit?: `${AuditKind}.${string}` | null;
  /** The audit log gets the path's `id` whatever its form. Otherwise only Parlor's own ids, because a name is content. */
  auditsAnyId?: boolean;
  /** The handler reads the body itself, as for an upload. Otherwise the body of a POST, PUT or PATCH is JSON. */
  readsOwnBody?: boolean;
  /** The limit of a JSON body, where it is not the usual one. */
  maxBodyBytes?: number;
}

export function scopesOf({ scope }: RoutePolicy): (Scope | "full")[] {
  return scope === "any" ? [] : [scope].flat();
}
