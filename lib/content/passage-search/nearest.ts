import { and, asc, eq, sql, type SQL } from "drizzle-orm";
import { passageIndex } from "@/db/passage-index";
import type { Tables } from "@/db/schema";
import { database } from "@/lib/platform/storage/database";
import { DEFAULT_MIN_SIMILARITY, type QueryEmbedding, type Scored } from "./rank";

export const NEAREST = 50;

/** The rows in `scope` nearest to a question's vector, by exact scan. Only vectors of the same model are compared. */
export async function nearest<Table extends Tables["passageVectors" | "messageVectors"]>(
  given: Table,
  scope: SQL | undefined,
  { model, vector, minSimilarity = DEFAULT_MIN_SIMILARITY }: QueryEmbedding,
): Promise<Scored<Table["$inferSelect"]["id"]>[]> {
  const { engine, query } = database();
  const table = given as Tables["passageVectors"];
  const rows = await query
    .select({ id: table.id, distance: passageIndex(engine).distance(table.vector, vector).as("distance") })
    .from(table)
    .where(and(scope, eq(table.model, model), eq(table.dimensions, vector.length)))
    .orderBy(asc(sql`distance`))
    .limit(NEAREST);
  // Vectors are single precision, so a similarity equal to `minSimilarity` may be rounded to just below it.
  return rows
    .map(({ id, distance }) => ({ id, value: 1 - (distance ?? NaN) }))
    .filter(({ value }) => value >= minSimilarity - 1e-6);
}
