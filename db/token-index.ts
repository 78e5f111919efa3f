import { sql, type SQL } from "drizzle-orm";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Database, Queries, Transaction } from "./database";
import { findInPacks } from "./token-packs";
import type { TokenQuery } from "./token-query";

const entriesIn = (folderId: string): SQL =>
  sql`select search_entries.id from search_entries join conversations on conversations.id = search_entries.conversation_id where conversations.folder_id = ${folderId}`;

/** The engine-specific part of search. A token is a 32-bit integer. Deleting an entry drops its tokens. */
interface EngineIndex {
  add(transaction: Transaction, userId: string, entries: { id: number; tokens: number[] }[]): Promise<void>;
  /** Does one small step of clearing out what deleted entries have left. Returns false if there was nothing to do. */
  tidy(transaction: Queries): Promise<boolean>;
  /** The ids of the entries that have every token, highest first. */
  find(queries: Queries, query: TokenQuery): Promise<number[]>;
}

const PROBED_ENTRIES = 3000;

interface RawQueries {
  run(statement: SQL): Promise<unknown>;
  values(statement: SQL): Promise<[number][]>;
  execute(statement: SQL): Promise<{ rows: { id: string }[] }>;
}
export const raw = (queries: Queries): RawQueries => queries as unknown as RawQueries;

const SPACE = 32;
const ZERO = 48;
/** Ten digits and a space. */
const TERM_BYTES = 11;

/** The tokens as unsigned decimals between spaces. Writing the digits from the end is several times faster than `join`. */
export function terms(tokens: number[]): string {
  const bytes = Buffer.allocUnsafe(tokens.length * TERM_BYTES);
  let start = bytes.length;
  for (let index = tokens.length - 1; index >= 0; index--) {
    let rest = (tokens[index] as number) >>> 0;
    do {
      const tens = (rest / 10) >>> 0;
      bytes[--start] = ZERO + rest - tens * 10;
      rest = tens;
    } while (rest > 0);
    bytes[--start] = SPACE;
  }
  return bytes.toString("latin1", start + 1);
}

const arrayOf = (tokens: number[]): string => `{${tokens.join()}}`;

const searchTokens = sqliteTable("search_tokens", { id: integer("rowid"), tokens: text() });

// Each addition does its own share of merging, which is somewhat more than it will ever need.
const MIN_MERGED_PAGES = 6;
const TOKENS_PER_MERGED_PAGE = 300;
const TIDIED_PAGES = 48;

const merge = (queries: Queries, pages: number): Promise<unknown> =>
  raw(queries).run(sql`insert into search_tokens (search_tokens, rank) values ('merge', ${BigInt(pages)})`);

const sqlite: EngineIndex = {
  async add(transaction, _userId, entries) {
    // FTS5 writes a new segment whenever a row's id is below the one before it.
    const rows = entries
      .map(({ id, tokens }) => ({ id, tokens: terms(tokens) }))
      .sort((first, second) => first.id - second.id);
    await transaction.insertRows(searchTokens, rows);
    const count = entries.reduce((sum, { tokens }) => sum + tokens.length, 0);
    await merge(transaction, MIN_MERGED_PAGES + Math.floor(count / TOKENS_PER_MERGED_PAGE));
  },
  async tidy(transaction) {
    const changes = async (): Promise<number> =>
      (await raw(transaction).values(sql`select total_changes()`))[0]?.[0] ?? 0;
    const before = await changes();
    await merge(transaction, TIDIED_PAGES);
    // The command itself counts as one change.
    return (await changes()) - before > 1;
  },
  async find(queries, { tokens, lowest, below, limit, folderId }) {
    // FTS5 seeks only to bounds that are integers, and the driver binds a number as a real.
    const range = sql`rowid >= ${BigInt(lowest)} and rowid < ${BigInt(below)}`;
    // The plus keeps SQLite from running the match once for each of the folder's entries.
    const inFolder = folderId ? sql`and +rowid in (${entriesIn(folderId)})` : sql``;
    return (
      await raw(queries).values(
        sql`select rowid from search_tokens where search_tokens match ${terms(tokens)} and ${range} ${inFolder} order by rowid desc limit ${limit}`,
      )
    ).flat();
  },
};

const postgres: EngineIndex = {
  async add(queries, userId, entries) {
    const rows = entries.map(({ id, tokens }) => ({ id, tokens: arrayOf(tokens) }));
    await raw(queries).execute(
      sql`insert into search_tokens select id, ${userId}, tokens from json_to_recordset(${JSON.stringify(rows)}) as given (id bigint, tokens integer[])`,
    );
  },
  // Autovacuum does it.
  tidy: async () => false,
  // The planner cannot tell a rare token from a common one, so both query plans are forced in turn. First scan the
  // newest entries, which soon fills the page for a common token. Otherwise use the inverted index, which is fast for a
  // rare one.
  async find(queries, { userId, tokens, lowest, below, limit, folderId }) {
    const hasAll = sql`tokens @> ${arrayOf(tokens)}::integer[]`;
    const inFolder = folderId ? sql`and id in (${entriesIn(folderId)})` : sql``;
    const inRange = sql`id >= ${lowest} and id < ${below} ${inFolder}`;
    const ids = async (statement: SQL): Promise<number[]> =>
      (await raw(queries).execute(sql`${statement} order by id desc limit ${limit}`)).rows.map(({ id }) => Number(id));
    const newest = await ids(
      sql`select id from (select id, tokens from search_tokens where user_id = ${userId} and ${inRange} order by id desc limit ${PROBED_ENTRIES}) as newest where ${hasAll}`,
    );
    return newest.length === limit
      ? newest
      : ids(
          sql`with found as materialized (select id from search_tokens where ${hasAll}) select id from found where ${inRange}`,
        );
  },
};

/** The engine's index, with tokens encrypted if the database is. `find` looks in the packs too. */
interface TokenIndex extends Omit<EngineIndex, "find"> {
  find(query: TokenQuery): Promise<number[]>;
}

export function tokenIndex(database: Database): TokenIndex {
  const { engine, cipher } = database;
  const { add, find, tidy } = engine === "sqlite" ? sqlite : postgres;
  return {
    tidy,
    add: (transaction, userId, entries) =>
      add(
        transaction,
        userId,
        entries.map(({ id, tokens }) => ({ id, tokens: cipher.keyed(tokens) })),
      ),
    async find(given) {
      const query = { ...given, tokens: cipher.keyed(given.tokens) };
      return findInPacks(database, query, await find(database.query, query));
    },
  };
}
