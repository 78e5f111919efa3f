import { z } from "zod";
import { within } from "@/lib/process/within";
import type { Endpoint } from "./model";
import { providerFailure } from "./provider-failure";
import { requestJson } from "./transport";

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

export const canEmbed = ({ protocol }: Endpoint): boolean =>
  ["chat-completions", "responses", "ollama"].includes(protocol);

/** One vector for each text, in their order, from OpenAI, a compatible server or Ollama. */
export async function embedTexts(
  endpoint: Endpoint,
  model: string,
  input: string[],
  limitMs: number,
  outer: AbortSignal,
): Promise<{ vectors: Float32Array[]; tokens: number | undefined }> {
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
