// An approximate (HNSW) index of passages' vectors. pgvector has one, and sqlite-vec has none.
import { sql } from "drizzle-orm";
import type { Database } from "./database";
import { POSITION_BITS } from "./passage-index";
import type { PostgresDatabase } from "./postgres";
import { raw } from "./token-index";

/** The most that pgvector indexes, at half precision. */
const MAX_DIMENSIONS = 4000;
const CANDIDATES = 200;

interface NearestQuery {
  model: string;
  vector: Float32Array;
  /** Those of the files that are searched. */
  numbers: number[];
  limit: number;
}

const nameFor = (dimensions: number): string => `passage_vectors_by_meaning_${dimensions}`;
/** The column is real[], and an index needs vectors of one length. */
const indexed = (dimensions: number): string => `(vector::halfvec(${dimensions}))`;

async function exists({ query, engine }: Database, dimensions: number): Promise<boolean> {
  if (engine !== "postgres") return false;
  const { rows } = await raw(query).execute(
    sql`select 1 from pg_index where indexrelid = to_regclass(${nameFor(dimensions)}) and indisvalid`,
  );
  return rows.length > 0;
}

/** Builds the index for vectors of one length, if the engine can and has not. Reading and writing go on meanwhile. */
export async function indexVectors(database: Database, dimensions: number): Promise<void> {
  if (database.engine !== "postgres" || dimensions > MAX_DIMENSIONS || (await exists(database, dimensions))) return;
  await (database as PostgresDatabase).withoutTimeout(async (client) => {
    // Before 0.8, a scan of the index could not go on until enough rows had passed a filter.
    const capable = await client.query(
      `select 1 from pg_extension where extname = 'vector' and string_to_array(extversion, '.')::int[] >= '{0,8}'`,
    );
    // No lock keeps instances apart: the build cannot run in a transaction, and a pooler would lose a session's lock.
    // If two begin in the same moment, one fails, and its job is tried again.
    const building = await client.query(
      `select 1 from pg_stat_progress_create_index where datname = current_database() and relid = 'passage_vectors'::regclass`,
    );
    if (capable.rows.length === 0 || building.rows.length > 0 || (await exists(database, dimensions))) return;
    // A build that was cut short leaves an invalid index.
    await client.query(`drop index concurrently if exists ${nameFor(dimensions)}`);
    await client.query(
      `create index concurrently ${nameFor(dimensions)} on passage_vectors using hnsw (${indexed(dimensions)} halfvec_cosine_ops) where dimensions = ${dimensions}`,
    );
  });
}

/** Nearest first. Empty if there is no index. */
export async function nearestByIndex(
  database: Database,
  { model, vector, numbers, limit }: NearestQuery,
): Promise<{ id: number; distance: number }[]> {
  if (!(await exists(database, vector.length))) return [];
  const distance = sql`${sql.raw(indexed(vector.length))} <=> ${`[${vector.join()}]`}::halfvec`;
  const isInFiles = sql`(id >> ${sql.raw(String(POSITION_BITS))}) = any (${`{${numbers.join()}}`}::bigint[])`;
  const { rows } = await database.transaction(async (transaction) => {
    await raw(transaction).execute(
      sql`select set_config('hnsw.ef_search', ${String(CANDIDATES)}, true), set_config('hnsw.iterative_scan', 'strict_order', true), set_config('enable_sort', 'off', true)`,
    );
    return raw(transaction).execute(
      sql`select id, ${distance} as distance from passage_vectors where dimensions = ${sql.raw(String(vector.length))} and model = ${model} and ${isInFiles} order by distance limit ${limit}`,
    );
  });
  return (rows as { id: string; distance: number }[]).map(({ id, distance }) => ({ id: Number(id), distance }));
}
