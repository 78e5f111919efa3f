import type { Database } from "better-sqlite3";
import type { QueryResult, TableValue } from "@/lib/base/domain/file";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { quoteName } from "./table-names";

const MAX_ROWS = 10_000;
const MAX_RESULT_LENGTH = 1_500_000;
const NUMBER_LENGTH = 8;
const MAX_HINT_LENGTH = 1500;
const READING = /^(?:\s|--[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:select|with|values)\b/i;

const refused = (message: string): ParlorError => new ParlorError("INVALID_PARAMETER", message, { cause: "sql" });
const onlyReading = (): ParlorError => refused("The tables can only be read. Send one SELECT statement.");

function valueOf(given: unknown): TableValue {
  if (typeof given === "bigint") return Number.isSafeInteger(Number(given)) ? Number(given) : String(given);
  if (Buffer.isBuffer(given)) return given.toString("hex");
  if (typeof given !== "number") return given as string | null;
  // Further digits are floating-point noise, as in 0.30000000000000004.
  return Number.isFinite(given) ? Number(given.toPrecision(15)) : String(given);
}

function outline(database: Database): string {
  const names = database.prepare("select name from sqlite_schema").pluck().all() as string[];
  const columnsOf = database.prepare("select name from pragma_table_info(?)").pluck();
  const tables = names.map(
    (name) => `${quoteName(name)}(${(columnsOf.all(name) as string[]).map(quoteName).join(", ")})`,
  );
  return tables.join("; ").slice(0, MAX_HINT_LENGTH);
}

function read(database: Database, sql: string): QueryResult {
  // Some pragmas take effect when they are prepared, so those must not get that far.
  if (!READING.test(sql)) throw onlyReading();
  const statement = database.prepare(sql);
  if (!statement.reader || !statement.readonly) throw onlyReading();
  const columns = statement.columns().map(({ name }) => name);
  const rows: TableValue[][] = [];
  let length = 0;
  for (const given of statement.raw().safeIntegers().iterate()) {
    const row = (given as unknown[]).map(valueOf);
    for (const value of row) length += typeof value === "string" ? value.length + 1 : NUMBER_LENGTH;
    if (rows.length === MAX_ROWS || length > MAX_RESULT_LENGTH) return { columns, rows, truncated: true };
    rows.push(row);
  }
  return { columns, rows };
}

/**
 * Runs one statement that only reads. An unknown name is answered with the names that there are. With `maySpill`, a
 * large sort goes through a nameless temporary file, which is twice as fast as SQLite's sorting in memory.
 */
export function runQuery(database: Database, sql: string, maySpill = false): QueryResult {
  database.pragma(`temp_store = ${maySpill ? "file" : "memory"}`);
  database.pragma("query_only = on");
  try {
    return read(database, sql);
  } catch (error) {
    if (error instanceof ParlorError) throw error;
    const { message, code = "" } = error as NodeJS.ErrnoException;
    if (maySpill && /^SQLITE_(CANTOPEN|FULL|IOERR)/.test(code)) return runQuery(database, sql);
    const hint = /no such (table|column)/.test(message) ? ` The tables are: ${outline(database)}` : "";
    throw refused(`The query failed: ${message.slice(0, MAX_HINT_LENGTH).replace(/[.?]$/, "")}.${hint}`);
  } finally {
    database.pragma("query_only = off");
  }
}
