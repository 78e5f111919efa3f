import { hash } from "node:crypto";
import { requireAdmission } from "@/lib/access/admission";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { recordUsage } from "@/lib/access/usage/ledger";
import { settings } from "@/lib/base/config/settings";
import { createId } from "@/lib/base/create-id";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import { usageOf } from "@/lib/base/message/parts";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import type { QueryEmbedding } from "@/lib/content/passage-search/rank";
import { embedInBatches } from "@/lib/models/calls/embed-in-batches";
import { embeddingPrefixes } from "@/lib/models/knowledge/embedding-prefixes";
import { readModel } from "@/lib/models/local/model-store";
import type { Model } from "@/lib/models/model";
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
import { chainOf } from "@/lib/steering/advisors/registry";
import { measuredFloor } from "./measured-floor";

/** The installation's embedding model, ready to be called. */
export interface Embedder {
  /** `provider/model` */
  id: string;
  /** The key that vectors are stored under. Models of the same name on different servers have different keys. */
  key: string;
  /**
   * The lowest similarity that counts as relevant. A server's model is measured when it is first asked for this. If that
   * fails, the answer is undefined, and the next search tries again.
   */
  minSimilarity(owner: Owner, signal: AbortSignal): Promise<number | undefined>;
  /**
   * Returns one vector for each input, in order, and records the usage for `owner`. The texts first pass the guards
   * among `guards`, by default the installation's. Throws a ParlorError if a guard or a budget refuses the call, or the
   * provider fails.
   */
  embed(owner: Owner, request: Omit<EmbeddingRequest, "callerId">, guards?: ChainEntry[]): Promise<Float32Array[]>;
}

/** If there is no embedder, `problem` says why. Both are absent if no embedding model is set. */
type Embedding = { embedder: Embedder; problem?: undefined } | { embedder?: undefined; problem?: string };

const QUESTION_MS = 20_000;
const MEASURING_MS = 5000;
const MAX_QUESTION_LENGTH = 1000;

/** Checks budgets and records usage. An embedding call is not a run, so the runner does not do that for it. */
async function embedWithAccounting(
  owner: Owner,
  { id: model, price }: Pick<Model, "id" | "price">,
  texts: string[],
  embed: () => Promise<Embeddings>,
): Promise<Float32Array[]> {
  const { query } = database();
  await requireAdmission(query, owner);
  const spender = { id: createId(), ...ownerOf(owner), keyId: owner.via?.keyId, model, purpose: "embedding" };
  const request = { sentAt: new Date().toISOString(), firstTokenMs: null, durationMs: 0, error: null };
  const { vectors, tokens } = await embed().catch(async (error: unknown) => {
    if (isParlorError(error))
      await database().transaction((each) => recordUsage(each, spender, [{ ...request, usage: usageOf(), error }]));
    throw error;
  });
  const usage = priced(usageOf(tokens ?? estimateTokens(texts.join(" ")), 0), price);
  const estimate = tokens === undefined ? usage : undefined;
  await database().transaction((each) => recordUsage(each, spender, [{ ...request, usage, estimate }]));
  return vectors;
}

export async function findEmbedding(): Promise<Embedding> {
  const { embeddingModel: id = settings().embeddingModel, advisors } = await readDefaults();
  if (!id) return {};
  const { providerId, name } = splitModelId(id);
  const provider = (await loadAllProviders()).find((candidate) => candidate.id === providerId);
  const embed = provider?.protocol.embed;
  if (!provider || !embed)
    return { problem: `The embedding model ${id} belongs to no OpenAI, compatible or Ollama provider here.` };
  const file = provider.source === "built-in" ? await readModel(name) : undefined;
  if (provider.source === "built-in" && !file)
    return { problem: `The embedding model ${id} is not on this computer. An admin can add it in Settings.` };
  if (!(await database().hasVectors())) {
    const extension =
      database().engine === "sqlite"
        ? "sqlite-vec cannot be loaded on this system"
        : "pgvector is not installed in this PostgreSQL";
    return { problem: `The extension ${extension}.` };
  }
  const model = { endpoint: provider, name };
  // The built-in engine adds its models' prefixes itself.
  const prefixes = file ? {} : embeddingPrefixes(name);
  // A passage that was embedded without its prefix has to be embedded again.
  const identity = file?.fingerprint ?? `${provider.baseUrl} ${name}${prefixes.passage ?? ""}`;
  const embedder: Embedder = {
    id,
    key: hash("sha256", identity, "base64url").slice(0, 16),
    async minSimilarity(owner, signal) {
      if (file) return file.minSimilarity;
      try {
        // The measurement serves everyone, so it does not count against the key that happened to ask first.
        return await measuredFloor(model, (input, kind) =>
          embedder.embed(ownerOf(owner), { input, kind, limitMs: MEASURING_MS, signal }, []),
        );
      } catch (error) {
        if (signal.aborted || !isParlorError(error)) throw error;
        return undefined;
      }
    },
    async embed(owner, request, guards = chainOf([["installation", advisors]])) {
      const guarded = await applyGuards(owner, id, request.input, guards, request.signal);
      if (!guarded)
        throw new ParlorError(
          "CONTENT_POLICY_VIOLATION",
          "A content filter kept these texts from the embedding model.",
        );
      const texts = guarded.map((text) => (prefixes[request.kind] ?? "") + (text.trim().toWellFormed() || "."));
      const embedBatch = (input: string[]): Promise<Embeddings> =>
        traced(
          () => providerSpan("embeddings", name, provider),
          () => embed(provider, name, { ...request, input, callerId: owner.userId }),
        );
      const price = await priceOf(id);
      return embedWithAccounting(owner, { id, price }, texts, () => embedInBatches(model, texts, embedBatch));
    },
  };
  return { embedder };
}

/** Embeds a question. If an embedding model is set but fails, returns a warning that the search is by keyword alone. */
export async function meaningOf(
  owner: Owner,
  question: string,
  signal: AbortSignal,
  guards?: ChainEntry[],
): Promise<{ meaning?: QueryEmbedding; warning?: Warning }> {
  const byKeyword = (reason: string) => ({
    warning: { code: "KEYWORD_ONLY", message: `The search was by keyword alone. ${reason}` },
  });
  const { embedder, problem } = await findEmbedding();
  if (!embedder || !question.trim()) return problem ? byKeyword(problem) : {};
  try {
    const input = [question.slice(0, MAX_QUESTION_LENGTH)];
    const [vector] = await embedder.embed(owner, { input, kind: "question", limitMs: QUESTION_MS, signal }, guards);
    const minSimilarity = await embedder.minSimilarity(owner, signal);
    return { meaning: { model: embedder.key, vector: vector as Float32Array, minSimilarity } };
  } catch (error) {
    if (signal.aborted || !isParlorError(error)) throw error;
    return byKeyword(error.message);
  }
}
