import { requireAdmission } from "@/lib/access/admission";
import { recordUsage } from "@/lib/access/usage/ledger";
import { createId } from "@/lib/base/create-id";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { usageOf } from "@/lib/base/message/parts";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { embedInBatches } from "@/lib/models/calls/embed-in-batches";
import { readModel } from "@/lib/models/local/model-store";
import type { Endpoint } from "@/lib/models/model";
import type { EmbeddingRequest, Embeddings } from "@/lib/models/model-request";
import { splitModelId } from "@/lib/models/providers/model-id";
import { priced, priceOf } from "@/lib/models/providers/prices";
import { loadAllProviders } from "@/lib/models/providers/providers";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { traced } from "@/lib/platform/telemetry/traces";
import { providerSpan } from "@/lib/runs/model-spans";
import type { ChainEntry } from "@/lib/steering/advisors/advisor";
import { applyGuards } from "@/lib/steering/advisors/apply-guards";

/** A model of a provider that can make vectors. */
export interface EmbeddingModel {
  /** `provider/model` */
  id: string;
  endpoint: Endpoint;
  name: string;
  /** Set for a model of the built-in engine. */
  file: Awaited<ReturnType<typeof readModel>>;
  embed(request: EmbeddingRequest): Promise<Embeddings>;
}

type Request = Omit<EmbeddingRequest, "callerId">;
type Found = { model: EmbeddingModel; problem?: undefined } | { model?: undefined; problem: string };

export async function findEmbeddingModel(id: string): Promise<Found> {
  const { providerId, name } = splitModelId(id);
  const provider = (await loadAllProviders()).find((candidate) => candidate.id === providerId);
  const embed = provider?.protocol.embed;
  if (!provider || !embed)
    return { problem: `The embedding model ${id} belongs to no OpenAI, compatible or Ollama provider here.` };
  const file = provider.source === "built-in" ? await readModel(name) : undefined;
  if (provider.source === "built-in" && !file)
    return { problem: `The embedding model ${id} is not on this computer. An admin can add it in Settings.` };
  const embedTraced = (request: EmbeddingRequest): Promise<Embeddings> =>
    traced(
      () => providerSpan("embeddings", name, provider),
      () => embed(provider, name, request),
    );
  return { model: { id, endpoint: provider, name, file, embed: embedTraced } };
}

/** The texts as the guards among `guards` let them out. Throws if one of those holds them back. */
export async function guardTexts(
  owner: Owner,
  model: EmbeddingModel,
  { input, signal }: Pick<Request, "input" | "signal">,
  guards: ChainEntry[],
  options?: { areNew: boolean },
): Promise<string[]> {
  const guarded = await applyGuards(owner, model.id, input, guards, signal, options);
  if (guarded) return guarded;
  throw new ParlorError("CONTENT_POLICY_VIOLATION", "A content filter kept these texts from the embedding model.");
}

/**
 * Checks budgets and records usage, because an embedding call is not a run. Tokens that the provider has not counted
 * are estimated.
 */
export async function embedTexts(
  owner: Owner,
  model: EmbeddingModel,
  request: Request,
): Promise<{ vectors: Float32Array[]; tokens: number }> {
  await requireAdmission(database().query, owner);
  const spender = { id: createId(), ...ownerOf(owner), keyId: owner.via?.keyId, model: model.id, purpose: "embedding" };
  const sent = { sentAt: new Date().toISOString(), firstTokenMs: null, durationMs: 0, error: null };
  const embedBatch = (input: string[]): Promise<Embeddings> =>
    model.embed({ ...request, input, callerId: owner.userId });
  const { vectors, tokens: counted } = await embedInBatches(model, request.input, embedBatch).catch(
    async (error: unknown) => {
      if (isParlorError(error))
        await database().transaction((each) => recordUsage(each, spender, [{ ...sent, usage: usageOf(), error }]));
      throw error;
    },
  );
  const tokens = counted ?? estimateTokens(request.input.join(" "));
  const usage = priced(usageOf(tokens, 0), await priceOf(model.id));
  const estimate = counted === undefined ? usage : undefined;
  await database().transaction((each) => recordUsage(each, spender, [{ ...sent, usage, estimate }]));
  return { vectors, tokens };
}
