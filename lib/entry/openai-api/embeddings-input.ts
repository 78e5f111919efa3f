import { z } from "zod";
import { formatCount } from "@/lib/base/text/format-count";
import { endUser } from "@/lib/chat/generate-input";
import { MAX_DIMENSIONS } from "@/lib/models/protocol-kit/embeddings";

/** OpenAI takes as many texts, and 300,000 tokens in all. */
const MAX_TEXTS = 2048;
const MAX_TOTAL_LENGTH = 2_000_000;

const text = z.string().min(1);
const totalLength = (input: string | string[]): number => [input].flat().reduce((sum, { length }) => sum + length, 0);

/** Lenient, like a completion's input. */
export const embeddingsInput = z
  .object({
    model: z.string().min(1).max(500).describe("provider/model. The installation's embedding model needs no provider."),
    input: z
      .union([text, z.array(text).min(1).max(MAX_TEXTS)], {
        error: `Give a text, or a list of up to ${formatCount(MAX_TEXTS)} texts, none of them empty. Token numbers are not taken, because each model has its own`,
      })
      .refine(
        (input) => totalLength(input) <= MAX_TOTAL_LENGTH,
        `The texts may have ${formatCount(MAX_TOTAL_LENGTH)} characters in all. Send them in several calls`,
      ),
    encoding_format: z.enum(["float", "base64"]).nullish(),
    dimensions: z.int().min(1).max(MAX_DIMENSIONS).nullish().describe("Only for a model that can shorten its vectors."),
    user: endUser.nullable(),
  })
  .meta({ id: "EmbeddingsRequest" });

export type EmbeddingsInput = z.infer<typeof embeddingsInput>;
