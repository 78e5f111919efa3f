import { requireAdmission } from "@/lib/access/admission";
import { createId } from "@/lib/base/create-id";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { Failure, Usage } from "@/lib/base/message/outcome";
import { usageOf } from "@/lib/base/message/parts";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { recordUsage, type ServicePurpose } from "./ledger";

/** A call to a model or a service that is not a run. */
export interface ServiceCall {
  /** `provider/model`, or a search service's name. */
  model: string;
  purpose: ServicePurpose;
  conversationId?: string | null;
}

export function recordServiceCall(
  owner: Owner,
  call: ServiceCall,
  usage: Usage,
  error: Failure | null = null,
): Promise<void> {
  const spender = { id: createId(), ...ownerOf(owner), keyId: owner.via?.keyId, ...call };
  const request = { sentAt: new Date().toISOString(), firstTokenMs: null, durationMs: 0, usage, error };
  return database().transaction((transaction) => recordUsage(transaction, spender, [request]));
}

/** Checks the account and its budgets, makes the call, and records it whether it works or fails. */
export async function withAccounting<Result extends { usage: Usage }>(
  owner: Owner,
  call: ServiceCall,
  work: () => Promise<Result>,
): Promise<Result> {
  await requireAdmission(database().query, owner);
  const result = await work().catch(async (error: unknown) => {
    if (isParlorError(error)) await recordServiceCall(owner, call, usageOf(), error);
    throw error;
  });
  await recordServiceCall(owner, call, result.usage);
  return result;
}
