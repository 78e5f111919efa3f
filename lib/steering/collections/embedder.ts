import { hash } from "node:crypto";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { settings } from "@/lib/base/config/settings";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import type { QueryEmbedding } from "@/lib/content/passage-search/rank";
import { embeddingPrefixes } from "@/lib/models/knowledge/embedding-prefixes";
import type { EmbeddingRequest } from "@/lib/models/model-request";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import type { ChainEntry } from "@/lib/steering/advisors/advisor";
import { chainOf } from "@/lib/steering/advisors/registry";
import { embedTexts, findEmbeddingModel, guardTexts } from "./embed-texts";
import { measuredFloor } from "./measured-floor";

type SearchRequest = Omit<EmbeddingRequest, "callerId"> & Required<Pick<EmbeddingRequest, "kind">>;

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
  embed(owner: Owner, request: SearchRequest, guards?: ChainEntry[]): Promise<Float32Array[]>;
}

/** If there is no embedder, `problem` says why. Both are absent if no embedding model is set. */
type Embedding = { embedder: Embedder; problem?: undefined } | { embedder?: undefined; problem?: string };

const QUESTION_MS = 20_000;
const MEASURING_MS = 5000;
const MAX_QUESTION_LENGTH = 1000;

export async function findEmbedding(): Promise<Embedding> {
  const { embeddingModel: id = settings().embeddingModel, advisors } = await readDefaults();
  if (!id) return {};
  const { model, problem } = await findEmbeddingModel(id);
  if (!model) return { problem };
  const { endpoint, name, file } = model;
  if (!(await database().hasVectors())) {
    const extension =
      database().engine === "sqlite"
        ? "sqlite-vec cannot be loaded on this system"
        : "pgvector is not installed in this PostgreSQL";
    return { problem: `The extension ${extension}.` };
  }
  // The built-in engine adds its models' prefixes itself.
  const prefixes = file ? {} : embeddingPrefixes(name);
  // A passage that was embedded without its prefix has to be embedded again.
  const identity = file?.fingerprint ?? `${endpoint.baseUrl} ${name}${prefixes.passage ?? ""}`;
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
      const guarded = await guardTexts(owner, model, request, guards);
      const input = guarded.map((text) => (prefixes[request.kind] ?? "") + (text.trim().toWellFormed() || "."));
      return (await embedTexts(owner, model, { ...request, input })).vectors;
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
