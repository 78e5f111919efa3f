import { isParlorError } from "@/lib/base/errors/parlor-error";
import { learn, lessonsOf } from "@/lib/models/knowledge/lessons";
import type { Model } from "@/lib/models/model";
import type { Embeddings } from "@/lib/models/model-request";
import { isRefusal } from "@/lib/models/transport/provider-failure";

const BATCH = "batches of ";

const mayBeTooMany = (error: unknown): boolean =>
  isRefusal(error) || (isParlorError(error) && error.code === "TOKEN_LIMIT_EXCEEDED");

/** Embeds texts in batches that the server takes. It halves a batch that is refused, and remembers a size that helped. */
export async function embedInBatches(
  model: Pick<Model, "endpoint" | "name">,
  texts: string[],
  embed: (batch: string[]) => Promise<Embeddings>,
): Promise<Embeddings> {
  const learned = lessonsOf(model).flatMap((lesson) =>
    lesson.startsWith(BATCH) ? Number(lesson.slice(BATCH.length)) : [],
  );
  const firstSize = Math.min(texts.length, ...learned);
  let size = firstSize;
  const answers: Embeddings[] = [];
  for (let done = 0; done < texts.length;) {
    const batch = texts.slice(done, done + size);
    try {
      answers.push(await embed(batch));
      done += batch.length;
    } catch (error) {
      if (batch.length === 1 || !mayBeTooMany(error)) throw error;
      size = Math.ceil(batch.length / 2);
    }
  }
  if (size < firstSize) learn(model, BATCH + String(size));
  const counts = answers.flatMap(({ tokens }) => tokens ?? []);
  return {
    vectors: answers.flatMap(({ vectors }) => vectors),
    tokens: counts.length === answers.length ? counts.reduce((sum, count) => sum + count, 0) : undefined,
  };
}
