import { type Column, sql, type SQL } from "drizzle-orm";
import type { Engine } from "./column-kit";
import type { Queries } from "./database";
import { raw, terms } from "./token-index";

export const POSITION_BITS = 20;
/** A passage's id is its file's number times this, plus its position. */
export const PASSAGES_PER_FILE = 2 ** POSITION_BITS;

/** The files that are searched. */
interface Scope {
  numbers: number[];
  /** If there are any, a passage must have one of them. It only makes the search faster. */
  tokens: number[];
}

/** The part of retrieval that each engine does its own way. Deleting a passage drops its tokens. */
interface PassageIndex {
  add(queries: Queries, entries: { id: number; tokens: number[] }[]): Promise<void>;
  /** Does one small step of index maintenance. Call it after each batch of adds or deletes, outside its transaction. */
  tidy(queries: Queries): Promise<unknown>;
  /** The ids of up to `limit` passages that have every token. */
  find(queries: Queries, tokens: number[], scope: Scope, limit: number): Promise<number[]>;
  /** The cosine distance. It needs the engine's extension. */
  distance(column: Column, vector: Float32Array): SQL<number>;
}

const shift = sql.raw(String(POSITION_BITS));

// `find` returns the ids as one JSON array, which costs a fifth of one row per id.
const sqlite: PassageIndex = {
  async add(queries, entries) {
    const rows = JSON.stringify(entries.map(({ id, tokens }) => [id, terms(tokens)]));
    await raw(queries).run(
      sql`insert into passage_tokens (rowid, tokens) select value ->> 0, value ->> 1 from json_each(${rows})`,
    );
  },
  tidy: (queries) => raw(queries).run(sql`insert into passage_tokens (passage_tokens, rank) values ('merge', 48)`),
  async find(queries, tokens, scope, limit) {
    const inFiles = scope.tokens.length > 0 ? ` AND (${terms(scope.tokens).replaceAll(" ", " OR ")})` : "";
    const [[ids] = []] = await raw(queries).values(
      sql`select json_group_array(rowid) from (select rowid from passage_tokens where passage_tokens match ${terms(tokens) + inFiles} and (rowid >> ${shift}) in (select value from json_each(${JSON.stringify(scope.numbers)})) limit ${limit})`,
    );
    return JSON.parse(String(ids)) as number[];
  },
  distance: (column, vector) => sql<number>`vec_distance_cosine(${column}, ${Buffer.from(vector.slice().buffer)})`,
};

const postgres: PassageIndex = {
  async add(queries, entries) {
    await raw(queries).execute(
      sql`insert into passage_tokens select id, tokens from json_to_recordset(${JSON.stringify(entries)}) as given (id bigint, tokens integer[])`,
    );
  },
  // Autovacuum does it.
  tidy: async () => undefined,
  async find(queries, tokens, scope, limit) {
    const inFiles = scope.tokens.length > 0 ? sql`and tokens && ${`{${scope.tokens.join()}}`}::integer[]` : sql``;
    // Materialized, or the limit would tempt the planner away from the inverted index.
    const { rows } = await raw(queries).execute(
      sql`with found as materialized (select id from passage_tokens where tokens @> ${`{${tokens.join()}}`}::integer[] ${inFiles}) select coalesce(json_agg(id), '[]')::text as id from (select id from found where (id >> ${shift}) = any (${`{${scope.numbers.join()}}`}::bigint[]) limit ${limit}) as kept`,
    );
    return JSON.parse(rows[0]?.id ?? "[]") as number[];
  },
  // Stored as real[], so that the tables are the same with the extension and without.
  distance: (column, vector) => sql<number>`(${column}::vector <=> ${`[${vector.join()}]`}::vector)`,
};

export const passageIndex = (engine: Engine): PassageIndex => (engine === "sqlite" ? sqlite : postgres);
