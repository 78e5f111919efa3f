// The program of a thread that holds one connection to SQLite. It imports only types of ours, so Node runs it as it is.
import { type MessagePort, workerData } from "node:worker_threads";
import Sqlite from "better-sqlite3";

const MAX_CACHED_STATEMENTS = 500;
const MAX_CACHED_LENGTH = 2000;

/** What a thread is started with. */
export interface ThreadData {
  file: string;
  readonly: boolean;
  port: MessagePort;
  /** The thread adds one to its only element after each answer, and notifies whoever waits on it. */
  answered: Int32Array;
}

export type Method = "run" | "all" | "values" | "get";

/** One statement, or a command to the connection. */
export type Order =
  | {
      sql: string;
      values: unknown[];
      method: Method;
      /** How long to wait for another process's lock. */
      busyMs: number;
      /** Refuses the statement unless a transaction is open. Otherwise it would commit by itself. */
      needsTransaction?: boolean;
    }
  | "rollback"
  | "load-vectors"
  | "close";

/** The rows that an order gave, which are one row for the method "get", or else its error. */
export type Answer = { rows: unknown[] } | { error: { message: string; code?: string } };

const { file, readonly, port, answered } = workerData as ThreadData;
const connection = new Sqlite(file, { readonly, fileMustExist: true, timeout: 10_000 });
const statements = new Map<string, Sqlite.Statement>();
let currentBusyMs: number | undefined;

if (!readonly)
  for (const pragma of ["synchronous = FULL", "secure_delete = ON", "foreign_keys = ON"]) connection.pragma(pragma);
// The usual cache is 16 MB for each connection. The operating system caches the same pages for all of them.
connection.pragma("cache_size = -8000");

function prepare(sql: string): Sqlite.Statement {
  const known = statements.get(sql);
  if (known) return known;
  if (statements.size >= MAX_CACHED_STATEMENTS) statements.clear();
  const statement = connection.prepare(sql);
  if (statement.reader) statement.raw();
  // Long statements are not cached: they are batches of rows, and the next batch will have another length.
  if (sql.length <= MAX_CACHED_LENGTH) statements.set(sql, statement);
  return statement;
}

function execute({ sql, values, method, busyMs, needsTransaction }: Exclude<Order, string>): unknown[] {
  if (needsTransaction && !connection.inTransaction) throw new Error("The transaction has been rolled back.");
  if (busyMs !== currentBusyMs) connection.pragma(`busy_timeout = ${busyMs}`);
  currentBusyMs = busyMs;
  const statement = prepare(sql);
  if (statement.reader) return method === "get" ? (statement.get(values) as unknown[]) : statement.all(values);
  statement.run(values);
  return [];
}

async function carryOut(order: Order): Promise<unknown[]> {
  if (typeof order !== "string") return execute(order);
  if (order === "close") connection.close();
  else if (order === "load-vectors") (await import("sqlite-vec")).load(connection);
  // A full disk makes SQLite roll back by itself.
  else if (connection.inTransaction) connection.exec("rollback");
  return [];
}

async function answer(order: Order): Promise<void> {
  try {
    port.postMessage({ rows: await carryOut(order) } satisfies Answer);
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    port.postMessage({ error: { message, code } } satisfies Answer);
  }
  Atomics.add(answered, 0, 1);
  Atomics.notify(answered, 0);
}

port.on("message", (order: Order) => void answer(order));
