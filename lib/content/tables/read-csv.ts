import { setImmediate as nextTurn } from "node:timers/promises";
import { type CsvError, type Options, parse } from "csv-parse";
import { parse as parseAtOnce } from "csv-parse/sync";
import { mapYielding } from "@/lib/base/process/yielding";
import {
  beginsWithHeader,
  filled,
  headsNumbers,
  isUsualName,
  layoutOf,
  looksLikeHeader,
  MAX_TITLE_ROWS,
  namesOf,
  tidy,
  usedWidth,
} from "./find-header";
import { requireSize, type Table, tooManyCells, unreadable } from "./table";

const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_LENGTH = 200_000;
const SAMPLE_ROWS = 200;
const PIECE_BYTES = 65_536;

const options: Options = {
  relax_column_count: true,
  relax_quotes: true,
  record_delimiter: "\n",
  skip_empty_lines: true,
};

interface Line {
  /** Trailing empty cells are dropped from `cells`, but are counted in `width`. */
  cells: string[];
  width: number;
  line: number;
}

/** The delimiter under which the most rows are as wide as the header. Undefined if each line is a single cell. */
function delimiterOf(text: string): string | undefined {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const scored = DELIMITERS.flatMap((delimiter) => {
    const parsed = parseAtOnce(sample, { ...options, delimiter, to: SAMPLE_ROWS, skip_records_with_error: true });
    const raw = parsed.filter((row) => usedWidth(tidy(row)) > 0);
    const rows = raw.map(tidy);
    const { titles, width } = layoutOf(rows);
    const [header = [], ...body] = rows.slice(titles);
    const share = [header, ...body].filter((row) => row.length === width).length / (body.length + 1);
    // If the first line is a single column's name, commas in the lines below are punctuation, not delimiters.
    const isProse = raw[titles]?.[1]?.startsWith(" ") || isUsualName(rows[0]?.[0] ?? "");
    const startsWithOneCell = titles > 0 && raw[0]?.length === 1;
    const isOneColumn = startsWithOneCell && isProse && !header.some(isUsualName) && !headsNumbers(header, body);
    if (isOneColumn || header.length <= 1) return [];
    const isNamed = looksLikeHeader(header) || headsNumbers(header, body);
    const isTable = isNamed ? titles === 0 || share > 0.6 : titles === 0 && share === 1;
    return isTable ? { delimiter, score: share + Number(isNamed) + Math.min(width, 50) / 1000 } : [];
  });
  return scored.sort((first, second) => second.score - first.score)[0]?.delimiter;
}

/** A text without Excel's "sep=" line, and its delimiter. That is NUL if each line is a single cell. */
export function dialectOf(given: string): { text: string; delimiter: string } {
  const [hint = "", stated] = /^"?sep=([,;\t|])"?[,;\t|]*\n/i.exec(given) ?? [];
  // Keep the newline of the "sep=" line, so that line numbers in errors match those in an editor.
  const text = hint ? given.slice(hint.length - 1) : given;
  return { text, delimiter: stated ?? delimiterOf(text) ?? "\0" };
}

/** The rows that are not empty. `checkSize` may throw, to end the reading early. */
export async function readRows(text: string, delimiter: string, checkSize = requireSize): Promise<Line[]> {
  const rows: Line[] = [];
  await nextTurn();
  const bytes = Buffer.from(text);
  await nextTurn();
  const runaways = new Set<number>();
  const parser = parse({
    ...options,
    delimiter,
    ltrim: delimiter !== "\t",
    raw: true,
    on_record(given: unknown, { lines }) {
      const { record, raw } = given as { record: string[]; raw: string };
      const cells = tidy(record);
      // Detect a stray quotation mark, which swallows every line up to the next quotation mark into one cell.
      const swallowsTab = (cell: string): boolean => delimiter === "\t" && cell.includes("\t");
      const isWellQuoted = (cell: string): boolean => raw.includes(cell.replaceAll('"', '""'));
      const isRunaway = (cell: string): boolean => cell.includes("\n") && (swallowsTab(cell) || !isWellQuoted(cell));
      if (record.some(isRunaway)) runaways.add(lines);
      if (cells.some(Boolean)) rows.push({ cells: cells.slice(0, usedWidth(cells)), width: cells.length, line: lines });
      return null;
    },
  });
  const ended = new Promise<CsvError | void>((resolve) => parser.on("error", resolve).on("end", resolve).resume());
  for (let start = 0; start < bytes.length && !parser.destroyed; start += PIECE_BYTES) {
    parser.write(bytes.subarray(start, start + PIECE_BYTES));
    checkSize(rows.length - MAX_TITLE_ROWS - 1, rows.at(-1)?.cells.length ?? 0);
    await nextTurn();
  }
  parser.end();
  if (await ended) throw unreadable(`A quotation mark after line ${rows.at(-1)?.line ?? 0} is never closed.`);
  const runaway = rows.findIndex(({ line }) => runaways.has(line));
  if (runaway >= 0)
    throw unreadable(
      `A quotation mark after line ${rows[runaway - 1]?.line ?? 0} is not closed in its cell, and takes in the rows below. Remove it, or save the file from a spreadsheet.`,
    );
  return rows;
}

/** `headerRow` counts the rows that are not empty, from 1. Zero says that there is no header. */
export async function readCsv(given: string, headerRow?: number): Promise<Table> {
  const { text, delimiter } = dialectOf(given);
  const all = await readRows(text, delimiter);
  const widest = all.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  requireSize(0, widest);
  const sample = all
    .slice(0, SAMPLE_ROWS)
    .map(({ cells }) => Array.from({ length: widest }, (_, at) => cells[at] ?? ""));
  const titles = headerRow === undefined ? layoutOf(sample).titles : Math.max(0, headerRow - 1);
  const first = all[titles]?.cells ?? [];
  const hasHeader = headerRow === undefined ? beginsWithHeader(sample.slice(titles)) : headerRow > 0;
  const body = all.slice(titles + Number(hasHeader));
  const long = hasHeader ? body.filter(({ cells }) => cells.length > (all[titles]?.width ?? 0)) : [];
  if (long[0]) throw tooManyCells(long[0].line, long[0].cells.length, first.length);
  return {
    columns: namesOf(hasHeader ? first : [], widest),
    rows: await mapYielding(body, ({ cells }) => Array.from({ length: widest }, (_, at) => cells[at] ?? "")),
    skipped: all.slice(0, titles).map(({ cells }) => filled(cells).join(" ").slice(0, 200)),
  };
}
