import { and, asc, eq, sql, type SQL } from "drizzle-orm";
import { passageIndex } from "@/db/passage-index";
import type { Tables } from "@/db/schema";
import { database } from "@/lib/platform/storage/database";
import { DEFAULT_MIN_SIMILARITY, NEAREST, type QueryEmbedding, type Scored } from "./rank";

export function scoredBy<Id>(
  { minSimilarity = DEFAULT_MIN_SIMILARITY }: QueryEmbedding,
  rows: { id: Id; distance: number | null }[],
): Scored<Id>[] {
  return (
    rows
      .map(({ id, distance }) => ({ id, value: 1 - (distance ?? NaN) }))
      .filter(({ value }) => !Number.isNaN(value))
      // Vectors are single precision, so a similarity equal to `minSimilarity` may be rounded to just below it.
      .map((scored) => ({ ...scored, isRelevant: scored.value >= minSimilarity - 1e-6 }))
  );
}

/** The rows in `scope` nearest to a question's vector, by exact scan. Only vectors of the same model are compared. */
export async function nearest<Table extends Tables["passageVectors" | "messageVectors"]>(
  given: Table,
  scope: SQL | undefined,
  meaning: QueryEmbedding,
): Promise<Scored<Table["$inferSelect"]["id"]>[]> {
  const { model, vector } = meaning;
  const { engine, query } = database();
  const table = given as Tables["passageVectors"];
  const rows = await query
    .select({ id: table.id, distance: passageIndex(engine).distance(table.vector, vector).as("distance") })
    .from(table)
    .where(and(scope, eq(table.model, model), eq(table.dimensions, vector.length)))
    .orderBy(asc(sql`distance`))
    .limit(NEAREST);
  return scoredBy(meaning, rows);
}
