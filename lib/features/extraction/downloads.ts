import { ParlorError } from "@/lib/base/errors/parlor-error";
import { BYTE_ORDER_MARK } from "@/lib/base/text/spreadsheet-text";
import type { Warning } from "@/lib/base/message/outcome";
import { byEnclosingPath, type Cell, rowsOf } from "@/lib/content/tables/flatten";
import type { Separator } from "@/lib/content/tables/write-csv";
import { fileStem } from "@/lib/features/exports/file-stem";
import type { Owner } from "@/lib/platform/actor";
import { evidenceText, quotedEvidence } from "./quoted-evidence";
import { listRows, readExtraction, type Row } from "./read-extractions";
import { xmlElement } from "./write-xml";

const mediaTypes = { json: "application/json", jsonl: "application/jsonl", xml: "application/xml", csv: "text/csv" };
type DownloadFormat = keyof typeof mediaTypes;
export const downloadFormats = Object.keys(mediaTypes) as [DownloadFormat, ...DownloadFormat[]];

const XML_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n';
const PAGE_SIZE = 200;
const EXCEL_COLUMNS = 16_000;

export interface DownloadOptions {
  format: DownloadFormat;
  separator: Separator;
  evidence?: boolean;
}

type Pages = () => AsyncGenerator<Row[]>;

const maskNotes = (warnings: Warning[]): string[] =>
  warnings.flatMap(({ code, message }) => (code === "GUARD_MASKED" ? message : []));

function recordOf(row: Row, columns: string[], withEvidence: boolean): object {
  const { number, status, cells = [], data, error, rejected = [], conflicts = [], warnings = [] } = row;
  return {
    row: number,
    status,
    input: Object.fromEntries(columns.map((name, index) => [name, cells[index]])),
    data,
    ...(withEvidence && { evidence: quotedEvidence(row) }),
    error: error?.message,
    ...(rejected.length > 0 && { rejected }),
    ...(conflicts.length > 0 && { conflicts }),
    ...(maskNotes(warnings).length > 0 && { notes: maskNotes(warnings) }),
  };
}

function notesOf({ error, rejected = [], conflicts = [], warnings = [] }: Row): string {
  const leftOut = rejected.map(({ index, reason }) => `Item ${index + 1} was left out: ${reason}.`);
  const disputed = conflicts.map(({ path }) => `The parts disagree on ${path}.`);
  return error?.message ?? [...leftOut, ...disputed, ...maskNotes(warnings)].join(" ");
}

/**
 * For a batch, each CSV line has the input row's cells beside the extracted fields. The rows are read twice, because
 * the header needs the field names of all of them.
 */
async function* writeCsv(
  pages: Pages,
  columns: string[] | undefined,
  { separator, evidence }: DownloadOptions,
): AsyncGenerator<string> {
  const { csvLines } = await import("@/lib/content/tables/write-csv");
  const fieldNames = new Set<string>();
  for await (const page of pages())
    for (const { data } of page)
      if (data !== undefined && fieldNames.size <= EXCEL_COLUMNS)
        for (const cells of rowsOf(data)) for (const name of cells.keys()) fieldNames.add(name);
  const isTooWide = fieldNames.size * (evidence ? 2 : 1) > EXCEL_COLUMNS;
  const fields = isTooWide ? ["data"] : [...fieldNames];
  const names = evidence ? fields.flatMap((name) => [name, `${name}.evidence`]) : fields;
  const header = columns
    ? ["row", ...columns.map((name) => `input.${name}`), ...names, "row.status", "row.notes"]
    : names;
  yield BYTE_ORDER_MARK + csvLines([header], separator);
  function itemsOf({ data }: Row): Map<string, Cell>[] {
    if (data === undefined) return [];
    return isTooWide ? [new Map([["data", { value: data, path: "" }]])] : rowsOf(data);
  }
  for await (const page of pages()) {
    const lines = page.flatMap((row) => {
      const items = itemsOf(row);
      // A batch's row gets a line even if nothing was extracted from it.
      const needsBlankLine = items.length === 0 && columns !== undefined;
      const evidenceAt = evidence ? byEnclosingPath(quotedEvidence(row)) : undefined;
      // A cell that holds a list names the place of each value.
      const evidenceFor = ({ path }: Cell): string | undefined =>
        evidenceAt
          ?.get(path)
          ?.map((each) => (each.path === path ? evidenceText(each) : `${each.path}: ${evidenceText(each)}`))
          .join("\n");
      const columnsOf = (cell: Cell | undefined): unknown[] =>
        evidenceAt ? [cell?.value, cell && evidenceFor(cell)] : [cell?.value];
      const values = (needsBlankLine ? [new Map<string, Cell>()] : items).map((cells) =>
        fields.flatMap((name) => columnsOf(cells.get(name))),
      );
      return columns
        ? values.map((own) => [row.number, ...(row.cells ?? []), ...own, row.status, notesOf(row)])
        : values;
    });
    yield csvLines(lines, separator);
  }
}

async function* writeBatch(
  format: Exclude<DownloadFormat, "csv">,
  pages: Pages,
  columns: string[],
  withEvidence: boolean,
): AsyncGenerator<string> {
  const [head, write, tail] = {
    json: [
      "[",
      (record: object, isFirst: boolean) => `${isFirst ? "" : ","}\n  ${JSON.stringify(record)}`,
      "\n]\n",
    ] as const,
    jsonl: ["", (record: object) => `${JSON.stringify(record)}\n`, ""] as const,
    xml: [`${XML_HEAD}<rows>\n`, (record: object) => xmlElement("item", record, "  "), "</rows>\n"] as const,
  }[format];
  yield head;
  for await (const page of pages())
    yield page.map((row) => write(recordOf(row, columns, withEvidence), row.number === 1)).join("");
  yield tail;
}

function writeSingle(format: Exclude<DownloadFormat, "csv">, data: unknown): string {
  if (format === "xml") return XML_HEAD + xmlElement("data", data);
  if (format === "json") return `${JSON.stringify(data, null, 2)}\n`;
  return (Array.isArray(data) ? data : [data]).map((item) => `${JSON.stringify(item)}\n`).join("");
}

/** The download for a single text holds only its data. That for a batch holds every row, with its input and status. */
export async function downloadExtraction(
  actor: Owner,
  id: string,
  options: DownloadOptions,
): Promise<{ name: string; mediaType: string; chunks: AsyncGenerator<Uint8Array> }> {
  const { format, evidence = false } = options;
  const { title, schemaName, columns, succeeded } = await readExtraction(actor, id);
  if (!columns && succeeded === 0) throw new ParlorError("CONFLICT", "This extraction has no result to download.");
  async function* pages(): AsyncGenerator<Row[]> {
    for (let cursor: string | null = "0"; cursor;) {
      const page = await listRows(actor, id, { limit: PAGE_SIZE, cursor });
      yield page.items;
      cursor = page.nextCursor;
    }
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    if (format !== "csv" && !columns) {
      for await (const [row] of pages())
        yield Buffer.from(
          writeSingle(format, row && evidence ? { data: row.data, evidence: quotedEvidence(row) } : row?.data),
        );
      return;
    }
    const texts =
      format === "csv" ? writeCsv(pages, columns, options) : writeBatch(format, pages, columns ?? [], evidence);
    for await (const text of texts) if (text) yield Buffer.from(text);
  }
  return {
    name: `${fileStem(`${schemaName} ${title.replace(/\.\w{2,6}$/, "")}`)}.${format}`,
    mediaType: `${mediaTypes[format]}; charset=utf-8`,
    chunks: chunks(),
  };
}
