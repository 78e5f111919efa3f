import { readPolicy, requireAllowedModel } from "@/lib/access/admission";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { countCall } from "@/lib/access/rate-limits/call-counts";
import { settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { withTimeout } from "@/lib/base/process/with-timeout";
import { splitModelId } from "@/lib/models/providers/model-id";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { chainOf } from "@/lib/steering/advisors/registry";
import {
  type EmbeddingModel,
  embedTexts,
  findEmbeddingModel,
  guardTexts,
} from "@/lib/steering/collections/embed-texts";
import type { EmbeddingsInput } from "./embeddings-input";

/** Reading a provider's answer for more at once would hold up other requests. */
const TEXTS_AT_ONCE = 64;

/** The calls that each user has under way on this instance. */
const underWay = new Map<string, number>();

interface Embedded {
  vectors: Float32Array[];
  tokens: number;
}

async function withFreeSlot<Value>({ userId }: Owner, work: () => Promise<Value>): Promise<Value> {
  const { maxConcurrent: limit } = settings();
  const running = underWay.get(userId) ?? 0;
  if (running >= limit)
    throw new ParlorError(
      "CONCURRENT_LIMIT_EXCEEDED",
      `Each user may have ${limit} calls for embeddings under way. Wait for one to end.`,
      { limit, retryAfterMs: 1000 },
    );
  underWay.set(userId, running + 1);
  return work().finally(() => underWay.set(userId, (underWay.get(userId) ?? 1) - 1));
}

/** An admin chose the installation's own model, so every workspace may use that one. */
async function requireModel(actor: Owner, asked: string, ownId: string | undefined): Promise<EmbeddingModel> {
  const isOwn = ownId && [ownId, splitModelId(ownId).name].some((name) => [asked, `${asked}:latest`].includes(name));
  const { model, problem } = await findEmbeddingModel(isOwn ? ownId : asked);
  if (!model) {
    const advice = ownId ? `This installation's is ${ownId}.` : "Name it as provider/model.";
    throw new ParlorError("NOT_FOUND", `${problem} ${advice}`, { cause: "model" });
  }
  if (!isOwn) requireAllowedModel(await readPolicy(actor), model.id);
  return model;
}

async function embedAll(actor: Owner, request: EmbeddingsInput, signal: AbortSignal): Promise<Embedded> {
  const { embeddingModel = settings().embeddingModel, advisors } = await readDefaults();
  const model = await requireModel(actor, request.model, embeddingModel);
  await database().transaction((transaction) => countCall(transaction, actor, { endUser: request.user ?? undefined }));
  const given = { input: [request.input].flat(), signal };
  const texts = await guardTexts(actor, model, given, chainOf([["installation", advisors]]), { areNew: true });
  const dimensions = request.dimensions ?? undefined;
  const all: Embedded = { vectors: [], tokens: 0 };
  for (let start = 0; start < texts.length; start += TEXTS_AT_ONCE) {
    const input = texts.slice(start, start + TEXTS_AT_ONCE).map((text) => text.toWellFormed());
    const limitMs = settings().callTimeoutMs;
    const { vectors, tokens } = await embedTexts(actor, model, { input, dimensions, limitMs, signal });
    const length = vectors[0]?.length;
    if (dimensions && length !== dimensions)
      throw new ParlorError("INVALID_PARAMETER", `dimensions: ${model.id} gives vectors of ${length} numbers only.`);
    all.vectors.push(...vectors);
    all.tokens += tokens;
  }
  return all;
}

/** The texts go to the model as they are, without the prefixes that Parlor's own search gives some models. */
export function createEmbeddings(actor: Owner, request: EmbeddingsInput, signal: AbortSignal): Promise<Embedded> {
  const { callTimeoutMs } = settings();
  const timedOut = (): Error =>
    new ParlorError("MODEL_TIMEOUT", `The embeddings took over ${callTimeoutMs / 1000} s. Send fewer texts at once.`);
  return withFreeSlot(actor, () =>
    withTimeout(callTimeoutMs, timedOut, (own) => embedAll(actor, request, own), signal),
  );
}
