import { type Column, eq, type SQL } from "drizzle-orm";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Owner } from "@/lib/platform/actor";
import type { Scope } from "./scope-names";

/** A write scope includes its read scope. A session, or a key without a list, has every scope, including "full". */
export function hasScope({ via }: Owner, scope: Scope | "full"): boolean {
  return via?.scopes?.some((own) => own === scope || own === scope.replace(":read", ":write")) ?? true;
}

export function requireScope(actor: Owner, scope: Scope | "full"): void {
  if (hasScope(actor, scope)) return;
  const needed = scope === "full" ? "full access" : `the scope "${scope}"`;
  throw new ParlorError("FORBIDDEN", `This needs a key with ${needed}. Make one in Settings, under Developer.`, {
    cause: "scope",
    scope,
  });
}

interface NamedData {
  conversationId?: string;
  fileId?: string;
  fileIds?: string[];
  collectionIds?: string[];
}

/** A model can be made to repeat its input, so passing it a conversation or a file requires the scope to read that. */
export function requireInputScopes(actor: Owner, { conversationId, fileId, fileIds, collectionIds }: NamedData): void {
  if (conversationId) requireScope(actor, "history:read");
  if (fileId || fileIds?.length || collectionIds?.length) requireScope(actor, "files:read");
}

/** Limits a scoped key to the runs and tasks that it started, because others may hold data outside its scopes. */
export function startedBy({ via }: Owner, { keyId }: { keyId: Column }): SQL | undefined {
  return via?.scopes ? eq(keyId, via.keyId ?? "") : undefined;
}
