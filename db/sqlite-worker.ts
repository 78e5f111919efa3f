// The program of a thread that runs queries. It imports only types of ours, so Node runs it as it is.
import { type MessagePort, workerData } from "node:worker_threads";
import Sqlite from "better-sqlite3";

const MAX_CACHED_STATEMENTS = 500;
const MAX_CACHED_LENGTH = 2000;

/** What a thread is started with. */
export interface ThreadData {
  file: string;
  port: MessagePort;
  /** The thread adds one to its only element after each answer, and notifies whoever waits on it. */
  answered: Int32Array;
}

/** With "each", the values are lists, and the statement runs once for each. Its rows are then the numbers of changes. */
export type Method = "run" | "all" | "values" | "get" | "each";

/** One statement, or a command to the connection. */
export type Order =
  | {
      /** The read connection sees only what is committed, and refuses to change anything. */
      connection: "read" | "write";
      /** The statement may compare vectors, which needs an extension. */
      needsVectors?: boolean;
      sql: string;
      values: unknown[];
      method: Method;
      /** How long to wait for another process's lock. */
      busyMs: number;
      /** Refuses the statement unless a transaction is open. Otherwise it would commit by itself. */
      needsTransaction?: boolean;
    }
  | "rollback"
  | "close";

/** The rows that an order gave, which are one row for the method "get", or else its error. */
export type Answer = { rows: unknown[] } | { error: { message: string; code?: string } };

interface Connection {
  database: Sqlite.Database;
  statements: Map<string, Sqlite.Statement>;
  busyMs?: number;
  hasVectors?: boolean;
}

const { file, port, answered } = workerData as ThreadData;
const connections: { read?: Connection; write?: Connection } = {};

function connect(readonly: boolean): Connection {
  const database = new Sqlite(file, { readonly, fileMustExist: true, timeout: 10_000 });
  const forWrites = readonly ? [] : ["synchronous = FULL", "secure_delete = ON", "foreign_keys = ON"];
  // The usual cache is 16 MB for each connection. The operating system caches the same pages for all of them.
  for (const pragma of ["cache_size = -8000", ...forWrites]) database.pragma(pragma);
  return { database, statements: new Map() };
}

function prepare({ database, statements }: Connection, sql: string): Sqlite.Statement {
  const known = statements.get(sql);
  if (known) return known;
  if (statements.size >= MAX_CACHED_STATEMENTS) statements.clear();
  const statement = database.prepare(sql);
  if (statement.reader) statement.raw();
  // Long statements are not cached: they are batches of rows, and the next batch will have another length.
  if (sql.length <= MAX_CACHED_LENGTH) statements.set(sql, statement);
  return statement;
}

async function execute(order: Exclude<Order, string>): Promise<unknown[]> {
  const { sql, values, method, busyMs } = order;
  const connection = (connections[order.connection] ??= connect(order.connection === "read"));
  const { database } = connection;
  if (order.needsTransaction && !database.inTransaction) throw new Error("The transaction has been rolled back.");
  if (order.needsVectors && !connection.hasVectors) {
    (await import("sqlite-vec")).load(database);
    connection.hasVectors = true;
  }
  if (busyMs !== connection.busyMs) database.pragma(`busy_timeout = ${busyMs}`);
  connection.busyMs = busyMs;
  const statement = prepare(connection, sql);
  if (method === "each") return values.map((row) => statement.run(row).changes);
  if (statement.reader) return method === "get" ? (statement.get(values) as unknown[]) : statement.all(values);
  statement.run(values);
  return [];
}

function carryOut(order: Order): Promise<unknown[]> | [] {
  if (typeof order !== "string") return execute(order);
  const { read, write } = connections;
  if (order === "close") for (const connection of [read, write]) connection?.database.close();
  // A full disk makes SQLite roll back by itself.
  else if (write?.database.inTransaction) write.database.exec("rollback");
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
