import { DEFAULT_MIN_SIMILARITY } from "@/lib/content/passage-search/rank";
import { readMeasurement, storeMeasurement } from "@/lib/models/knowledge/measurements";
import { probes, similarityFloor, similarityGap } from "@/lib/models/local/similarity-floor";
import type { Model } from "@/lib/models/model";
import type { EmbeddingKind } from "@/lib/models/model-request";

// A model that cannot tell the probes apart, such as one for another language, has shown nothing of its scale.
const LEAST_GAP = 0.03;

function unit(vector: Float32Array): number[] {
  const length = Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0)) || 1;
  return Array.from(vector, (value) => value / length);
}

/** The lowest similarity that counts as relevant for a server's model. It is measured once, on sixteen short texts. */
export async function measuredFloor(
  model: Pick<Model, "endpoint" | "name">,
  embed: (input: string[], kind: EmbeddingKind) => Promise<Float32Array[]>,
): Promise<number> {
  const { minSimilarity: known } = await readMeasurement(model);
  if (known !== undefined) return known;
  const questions = (
    await embed(
      probes.map(([question]) => question),
      "question",
    )
  ).map(unit);
  const passages = (
    await embed(
      probes.map(([, passage]) => passage),
      "passage",
    )
  ).map(unit);
  const isTelling = similarityGap(questions, passages) >= LEAST_GAP;
  const minSimilarity = isTelling ? similarityFloor(questions, passages) : DEFAULT_MIN_SIMILARITY;
  await storeMeasurement(model, { minSimilarity });
  return minSimilarity;
}
