import { ParlorError } from "@/lib/base/errors/parlor-error";
import { formatCount } from "@/lib/base/text/format-count";

export const MAX_ROWS = 100_000;
export const MAX_COLUMNS = 1000;

/** A table read from a CSV or JSON file. Every row has a cell for each column, and no row is entirely empty. */
export interface Table {
  columns: string[];
  rows: string[][];
  /** The title lines above the header. */
  skipped: string[];
}

export const unreadable = (reason: string): ParlorError => new ParlorError("INVALID_FILE_FORMAT", reason);

export function requireSize(rows: number, columns: number): void {
  if (rows > MAX_ROWS) throw unreadable(`The file has over ${formatCount(MAX_ROWS)} rows. Split it.`);
  if (columns > MAX_COLUMNS) throw unreadable(`The file has over ${MAX_COLUMNS} columns. Leave some out.`);
}

export const tooManyCells = (line: number, cells: number, named: number): ParlorError =>
  unreadable(
    `Line ${line} has ${cells} cells, and the header has ${named}. Put quotation marks around a cell that holds the separator, or give every column a name.`,
  );

/** A table's text with plain line ends, and without the code fence that it has if it was copied from a chat. */
export function bareText(given: string): string {
  const text = given.includes("\r") ? given.replace(/\r\n?/g, "\n") : given;
  return text.replace(/^```\w*(\n[^]*\n)```\n?$/, "$1");
}
