import { and, eq, sum } from "drizzle-orm";
import { indexVectors } from "@/db/vector-index";
import { MIN_INDEXED_VECTORS } from "@/lib/content/passage-search/by-meaning";
import { enqueueJob, type JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";

export const vectorIndexJob: JobType<{ dimensions: number }> = {
  name: "index-vectors",
  concurrency: 1,
  maxAttempts: 3,
  retryDelayMs: 60_000,
  run: ({ dimensions }) => indexVectors(database(), dimensions),
};

/** Has a model's vectors indexed, once there are enough of them. `model` is the embedder's key. */
export async function scheduleVectorIndex(model: string): Promise<void> {
  const { engine, query, tables } = database();
  if (engine !== "postgres") return;
  const { dimensions, embedded, embeddedWith, whole } = tables.files;
  const counts = await query
    .select({ dimensions, count: sum(embedded).mapWith(Number) })
    .from(tables.files)
    .where(and(eq(embeddedWith, model), eq(whole, true)))
    .groupBy(dimensions);
  for (const { dimensions, count } of counts)
    if (dimensions && count >= MIN_INDEXED_VECTORS)
      await database().transaction((transaction) => enqueueJob(transaction, vectorIndexJob, { dimensions }));
}
