import type { DecimalMark } from "./numbers";

/** A trimmed text, or a number that the file stores as one. An empty cell is "". */
export type Cell = string | number;

/** Gets each row that is not empty, with its number in the file. Returning true ends the reading. */
export type RowVisitor = (cells: Cell[], row: number) => boolean | void;

/** The cells of a file or of one sheet, which can be read any number of times. */
export interface Grid {
  sheet?: string;
  /** The names of the columns, in a format that keeps them apart from the rows. */
  names?: string[];
  /** Whether a row with more cells than the header has lost its alignment, as where a comma was not quoted. */
  canShift?: boolean;
  /** The decimal mark that the format makes likely. */
  likelyMark: DecimalMark;
  /** What the reader has to say of the whole file. */
  note?: string;
  read(visit: RowVisitor): void;
}

/** Makes texts that look the same compare as equal. */
export function plainText(given: string): string {
  // Text in Latin-1 has no separate accents, and the engine knows that without reading it.
  const text = /[^\0-\xff]/.test(given) ? given.normalize().replace(/[\u202f\u2009]/g, " ") : given;
  return text.replaceAll("\u00a0", " ").replaceAll("\0", "");
}

export const isFilled = (cell: Cell | undefined): boolean => cell !== "" && cell !== undefined;

export function readEach(rows: Cell[][]): Grid["read"] {
  return (visit) => void rows.some((cells, index) => cells.some(isFilled) && visit(cells, index + 1));
}
