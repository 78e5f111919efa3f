import { z } from "zod";
import { withTimeout } from "@/lib/base/process/with-timeout";
import type { Endpoint } from "@/lib/models/model";
import type { EmbeddingRequest, Embeddings } from "@/lib/models/model-request";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import { requestJson } from "@/lib/models/transport/transport";

// pgvector's limit.
export const MAX_DIMENSIONS = 16_000;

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

/** Posts to a server's route for embeddings, and reads OpenAI's or Ollama's form of answer. */
export async function fetchEmbeddings(
  endpoint: Endpoint,
  path: string,
  fields: object,
  request: EmbeddingRequest,
): Promise<Embeddings> {
  const { input, limitMs, signal: outer } = request;
  const url = endpoint.baseUrl + path;
  const body = JSON.stringify({ ...fields, dimensions: request.dimensions });
  const timedOut = (): Error =>
    providerFailure(endpoint, "timeout", `no embeddings within ${limitMs / 1000} s`, { retryable: true });
  const answered = await withTimeout(
    limitMs,
    timedOut,
    (signal) => requestJson(endpoint, { url, body, signal }),
    outer,
  );
  const { data = [] } = answer.safeParse(answered);
  const vectors = data.map((numbers) => Float32Array.from(numbers));
  const isWellFormed = (each: Float32Array): boolean =>
    each.length === vectors[0]?.length && each.every(Number.isFinite);
  if (vectors.length !== input.length || !vectors.every(isWellFormed))
    throw providerFailure(endpoint, "bad-response", "the answer is not one vector for each text");
  return { vectors, tokens: counted.safeParse(answered).data };
}

export function embedLikeOpenAi(endpoint: Endpoint, model: string, request: EmbeddingRequest): Promise<Embeddings> {
  return fetchEmbeddings(endpoint, "/embeddings", { model, input: request.input, encoding_format: "float" }, request);
}
