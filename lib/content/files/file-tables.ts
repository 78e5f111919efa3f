import { eq } from "drizzle-orm";
import type { FileDetails, FileKind, QueryResult, TableFacts } from "@/lib/base/domain/file";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import type { TableFormat } from "@/lib/content/typed-tables/table-job";
import { distinctStems, stemOf } from "@/lib/content/typed-tables/table-names";
import { tablePoolSlot, type TableSource } from "@/lib/content/typed-tables/table-pool";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { chosenEncodingOf, type FileRow, readChunks } from "./files";

export const MAX_SQL_LENGTH = 20_000;

export type TableDetails = Pick<FileDetails, "tables" | "tableProblem">;

/** A file with tables, and the stem of their names among the other files of a chat. */
export interface TableFile {
  file: FileRow;
  stem: string;
  tables: TableFacts[];
}

/** The format of a file's tables. Without `kind`, it is what the name promises. */
export function tableFormatOf(name: string, kind?: FileKind): TableFormat | undefined {
  if (kind ? kind === "excel" : /\.(xls[xmb]?|ods)$/i.test(name)) return "excel";
  if (kind ? kind === "csv" : /\.[ct]sv$/i.test(name)) return "csv";
  if (kind && kind !== "json") return undefined;
  if (/\.(jsonl|ndjson)$/i.test(name)) return "json-lines";
  return kind && "json";
}

/** A file that is no sound table is still of use as text, so this gives the reason and does not throw it. */
export async function readTables({ userId }: Owner, source: TableSource, signal?: AbortSignal): Promise<TableDetails> {
  try {
    return await tablePoolSlot.get().load(source, { userId, signal });
  } catch (error) {
    if (!isParlorError(error) || error.code === "STORAGE_UNAVAILABLE") throw error;
    // The machine may only have been busy, so the file gets one more try when it is first used.
    const mayPass = error.details?.cause === "time" || error.details?.cause === "ended";
    return { tables: mayPass ? undefined : [], tableProblem: error.message };
  }
}

const sourceOf = (file: FileRow, stem: string): TableSource => ({
  fileId: file.id,
  stem,
  format: tableFormatOf(file.name, file.kind) as TableFormat,
  size: file.size,
  encoding: chosenEncodingOf(file),
  pieces: () => readChunks(file),
});

/** Reads the tables of a file that was stored without them, and keeps what it finds. */
async function withTables(actor: Owner, file: FileRow, signal?: AbortSignal): Promise<FileRow> {
  if (file.details.tables || !tableFormatOf(file.name, file.kind)) return file;
  const { tables = [], tableProblem } = await readTables(actor, sourceOf(file, stemOf(file.name)), signal);
  const details = { ...file.details, tables, tableProblem };
  const { files } = database().tables;
  await database().query.update(files).set({ details }).where(eq(files.id, file.id));
  return { ...file, details };
}

/** Those of the files that have tables, in their order. */
export async function tableFilesAmong(actor: Owner, files: FileRow[], signal?: AbortSignal): Promise<TableFile[]> {
  const found: (Omit<TableFile, "stem"> & { name: string })[] = [];
  for (const given of files) {
    const file = await withTables(actor, given, signal);
    if (file.details.tables?.length) found.push({ file, name: file.name, tables: file.details.tables });
  }
  const stems = distinctStems(found);
  return found.map(({ file, tables }, index) => ({ file, tables, stem: stems[index] as string }));
}

/** Runs SQL on the tables of files that the actor may read. */
export async function queryFiles(
  actor: Owner,
  files: FileRow[],
  sql: string,
  signal?: AbortSignal,
): Promise<QueryResult> {
  const tableFiles = await tableFilesAmong(actor, files, signal);
  if (tableFiles.length === 0) {
    const reasons = files.flatMap(({ name, details }) =>
      details.tableProblem ? ` ${name}: ${details.tableProblem}` : [],
    );
    throw new ParlorError(
      "INVALID_PARAMETER",
      `There is no table to query. Attach a CSV, Excel or JSON Lines file.${reasons.join("")}`,
    );
  }
  const sources = tableFiles.map(({ file, stem }) => sourceOf(file, stem));
  return tablePoolSlot.get().query(sources, sql, { userId: actor.userId, signal });
}
