import { readSync } from "node:fs";
import Sqlite, { type Database } from "better-sqlite3";
import type { FileDetails, QueryResult, TableFacts } from "@/lib/base/domain/file";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { decodeText } from "@/lib/base/text/decode-text";
import type { Encoding } from "@/lib/base/text/encodings";
import { bareText } from "@/lib/content/tables/table";
import { carefulCsvGrid, OddQuoting, quickCsvGrid } from "./csv-grid";
import type { Grid } from "./grid";
import { loadTable } from "./load-table";
import { runQuery } from "./run-query";
import { tableName } from "./table-names";

export type TableFormat = "csv" | "excel" | "json" | "json-lines";

/** The bytes of a file that is to be loaded come on the standard input. */
export interface LoadRequest {
  format: TableFormat;
  stem: string;
  size: number;
  encoding?: Encoding;
}

export type TableRequest = LoadRequest | { sql: string; maySpill?: boolean };

export type LoadedFile = Required<Pick<FileDetails, "tables">> & Pick<FileDetails, "tableProblem">;

function loadGrids(database: Database, stem: string, grids: Grid[]): LoadedFile {
  const tables: TableFacts[] = [];
  const problems: string[] = [];
  for (const grid of grids) {
    try {
      const facts = loadTable(database, tableName(stem, tables.length, grid.sheet), grid);
      if (facts) tables.push(facts);
    } catch (error) {
      if (!isParlorError(error) || grid.sheet === undefined) throw error;
      problems.push(`${grid.sheet}: ${error.message}`);
    }
  }
  return { tables, ...(problems.length > 0 && { tableProblem: problems.join(" ") }) };
}

async function loadFile(
  database: Database,
  bytes: Buffer,
  { format, stem, encoding }: LoadRequest,
): Promise<LoadedFile> {
  if (format === "excel") return loadGrids(database, stem, await (await import("./excel-grids")).excelGrids(bytes));
  const text = bareText((await decodeText(bytes, encoding)).text);
  if (format !== "csv") {
    const grid = (await import("./json-grid")).jsonGrid(text, format === "json-lines");
    return loadGrids(database, stem, grid ? [grid] : []);
  }
  try {
    return loadGrids(database, stem, [quickCsvGrid(text)]);
  } catch (error) {
    if (!(error instanceof OddQuoting)) throw error;
    return loadGrids(database, stem, [await carefulCsvGrid(text)]);
  }
}

function readInput(size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  for (let length = 0; length < size;) {
    const count = readSync(0, bytes, length, size - length, null);
    if (count === 0) throw new Error("The file was cut off.");
    length += count;
  }
  return bytes;
}

/** The sandbox's side: a database in memory that holds some files' tables, and nothing else. */
export function createTableJob(read = readInput): (request: TableRequest) => Promise<LoadedFile> | QueryResult {
  const database = new Sqlite(":memory:");
  return (request) =>
    "sql" in request
      ? runQuery(database, request.sql, request.maySpill)
      : loadFile(database, read(request.size), request);
}
