import { z } from "zod";
import { within } from "@/lib/base/process/within";
import { localRuntime } from "@/lib/models/local/local-runtime";
import { requireModel } from "@/lib/models/local/require-model";
import type { Endpoint } from "@/lib/models/model";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import { requestJson } from "@/lib/models/transport/transport";

// pgvector holds no more.
const MAX_DIMENSIONS = 16_000;

const vector = z.array(z.number()).min(1).max(MAX_DIMENSIONS);
const answer = z.union([
  z.object({ embeddings: z.array(vector) }).transform(({ embeddings }) => embeddings),
  z
    .object({ data: z.array(z.object({ embedding: vector, index: z.number().default(0) })) })
    .transform(({ data }) =>
      data.sort((first, second) => first.index - second.index).map(({ embedding }) => embedding),
    ),
]);

const counted = z.union([
  z.object({ prompt_eval_count: z.int() }).transform(({ prompt_eval_count }) => prompt_eval_count),
  z.object({ usage: z.object({ prompt_tokens: z.int() }) }).transform(({ usage }) => usage.prompt_tokens),
]);

export interface EmbeddingRequest {
  input: string[];
  kind: "question" | "passage";
  callerId: string;
  /** For a server. The built-in engine has a limit of its own, which leaves out the wait for its turn. */
  limitMs: number;
  signal: AbortSignal;
}

export interface Embeddings {
  /** One for each text, in their order. */
  vectors: Float32Array[];
  tokens: number | undefined;
}

export const canEmbed = ({ protocol }: Endpoint): boolean =>
  ["chat-completions", "responses", "ollama", "local"].includes(protocol);

export function embedTexts(endpoint: Endpoint, model: string, request: EmbeddingRequest): Promise<Embeddings> {
  return (endpoint.protocol === "local" ? embedHere : embedAtServer)(endpoint, model, request);
}

async function embedHere({ id }: Endpoint, name: string, request: EmbeddingRequest): Promise<Embeddings> {
  const model = await requireModel(id, name, "embedding");
  const embedded = await (await localRuntime()).engine.embed(model, request.input, request.kind, request);
  return {
    vectors: embedded.map(({ vector }) => Float32Array.from(vector)),
    tokens: embedded.reduce((sum, { tokens }) => sum + tokens, 0),
  };
}

/** OpenAI, a compatible server or Ollama. */
async function embedAtServer(endpoint: Endpoint, model: string, request: EmbeddingRequest): Promise<Embeddings> {
  const { input, limitMs, signal: outer } = request;
  const isOllama = endpoint.protocol === "ollama";
  const url = endpoint.baseUrl + (isOllama ? "/api/embed" : "/embeddings");
  const body = JSON.stringify({ model, input, ...(!isOllama && { encoding_format: "float" }) });
  const timedOut = (): Error =>
    providerFailure(endpoint, "timeout", `no embeddings within ${limitMs / 1000} s`, { retryable: true });
  const answered = await within(limitMs, timedOut, (signal) => requestJson(endpoint, { url, body, signal }), outer);
  const { data = [] } = answer.safeParse(answered);
  const vectors = data.map((numbers) => Float32Array.from(numbers));
  if (
    vectors.length !== input.length ||
    vectors.some((each) => each.length !== vectors[0]?.length || !each.every(Number.isFinite))
  )
    throw providerFailure(endpoint, "bad-response", "the answer is not one vector for each text");
  return { vectors, tokens: counted.safeParse(answered).data };
}
