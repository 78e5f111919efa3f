import type { SqliteRemoteDatabase } from "drizzle-orm/sqlite-proxy";
import type { Cipher } from "./cipher";
import type { Engine } from "./column-kit";
import type { InsertRows } from "./insert-rows";
import type { Tables } from "./schema";

/** The part of drizzle that behaves alike on both engines. */
export type Queries = Pick<SqliteRemoteDatabase, "select" | "insert" | "update" | "delete">;

/** The queries of one open transaction. */
export interface Transaction extends Queries {
  insertRows: InsertRows;
  /** Runs once the transaction has committed, and never if it rolls back. */
  afterCommit(callback: () => void): void;
}

/** An open, migrated database on either engine. */
export interface Database {
  engine: Engine;
  tables: Tables;
  /** The cipher of the encrypted columns. It passes values through if encryption is off. */
  cipher: Cipher;
  /** Each statement commits by itself. Never use it inside `transaction`: on SQLite a write would wait for ever. */
  query: Queries;
  /**
   * Commits if `work` resolves, and rolls back if it rejects. `work` may await only queries on the transaction, and
   * must not catch their errors, because PostgreSQL has aborted the transaction by then.
   */
  transaction<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result>;
  /** Leaves no trace of deleted rows in the files, as far as the engine allows. */
  scrub(): Promise<void>;
  /** Rewrites every table, so that no free page holds old data. Nothing else may be using the database. */
  compact(): Promise<void>;
  /** Loads the extension that compares vectors, and tells whether there is one. */
  hasVectors(): Promise<boolean>;
  close(): Promise<void>;
}

/** Options for opening a database. */
export interface OpenOptions {
  /** Default: no encryption. */
  cipher?: Cipher;
  /** For `parlor encrypt`: accept a database whose data is still plaintext, or encrypted with the old key. */
  isRewriting?: boolean;
}

/** Runs `work` on `queries` between `begin` and `commit`, which `execute` sends on the same connection. */
export async function transact<Result>(
  queries: Queries,
  insertRows: InsertRows,
  execute: (step: "begin" | "commit" | "rollback") => unknown,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  const callbacks: (() => void)[] = [];
  const transaction: Transaction = Object.assign(Object.create(queries) as Queries, {
    insertRows,
    afterCommit: (callback: () => void) => void callbacks.push(callback),
  });
  let result: Result;
  try {
    await execute("begin");
    result = await work(transaction);
    await execute("commit");
  } catch (error) {
    await execute("rollback");
    throw error;
  }
  for (const callback of callbacks) callback();
  return result;
}
