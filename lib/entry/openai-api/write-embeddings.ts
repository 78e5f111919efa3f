import { setImmediate as yieldToOthers } from "node:timers/promises";
import { z } from "zod";
import type { EmbeddingsInput } from "./embeddings-input";

/** Enough to tell any two 32-bit floats apart. */
const DIGITS = 9;

export const embeddingsSchema = z
  .object({
    object: z.literal("list"),
    model: z.string(),
    usage: z.object({ prompt_tokens: z.int(), total_tokens: z.int() }),
    data: z.array(
      z.object({
        object: z.literal("embedding"),
        index: z.int(),
        embedding: z.union([z.array(z.number()), z.string()]).describe("With base64, little-endian 32-bit floats."),
      }),
    ),
  })
  .meta({ id: "Embeddings" });

function encode(vector: Float32Array, format: EmbeddingsInput["encoding_format"]): string | number[] {
  if (format === "base64") return Buffer.from(vector.buffer, vector.byteOffset, vector.byteLength).toString("base64");
  return Array.from(vector, (value) => Number(value.toPrecision(DIGITS)));
}

/** The answer's JSON, a vector at a time: it can have millions of numbers. */
export async function* writeEmbeddings(
  { model, encoding_format: format }: EmbeddingsInput,
  { vectors, tokens }: { vectors: Float32Array[]; tokens: number },
): AsyncGenerator<Buffer> {
  const usage = { prompt_tokens: tokens, total_tokens: tokens };
  yield Buffer.from(`{"object":"list","model":${JSON.stringify(model)},"usage":${JSON.stringify(usage)},"data":[`);
  for (const [index, vector] of vectors.entries()) {
    const item = JSON.stringify({ object: "embedding", index, embedding: encode(vector, format) });
    yield Buffer.from(index === 0 ? item : `,${item}`);
    await yieldToOthers();
  }
  yield Buffer.from("]}");
}
