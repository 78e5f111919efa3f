import { dialectOf, readRows } from "@/lib/content/tables/read-csv";
import { type Grid, isFilled, plainText, type RowVisitor } from "./grid";

const QUOTE = 34;

/** The quick reader has met quotation marks that only the careful one can judge. */
export class OddQuoting extends Error {}

const gridOf = (delimiter: string, read: Grid["read"]): Grid => ({
  read,
  canShift: true,
  likelyMark: delimiter === ";" ? "," : ".",
});

/** The place of the quotation mark that closes the cell which opens at `start`. */
function closingQuote(text: string, start: number): number {
  let close = text.indexOf('"', start + 1);
  while (close >= 0 && text.charCodeAt(close + 1) === QUOTE) close = text.indexOf('"', close + 2);
  if (close < 0) throw new OddQuoting();
  return close;
}

/** csv-parse and Papa Parse each take longer for this than SQLite does to store the rows. */
function scan(text: string, delimiter: string, visit: RowVisitor): void {
  function find(sought: string, from: number): number {
    const place = text.indexOf(sought, from);
    return place < 0 ? text.length : place;
  }
  let nextDelimiter = -1;
  for (let at = 0, row = 1; at < text.length; row++) {
    const cells: string[] = [];
    let lineEnd = find("\n", at);
    while (at <= lineEnd) {
      const close = text.charCodeAt(at) === QUOTE ? closingQuote(text, at) : -1;
      if (close > lineEnd) lineEnd = find("\n", close);
      if (nextDelimiter < Math.max(at, close)) nextDelimiter = find(delimiter, Math.max(at, close));
      const end = Math.min(nextDelimiter, lineEnd);
      if (close >= 0 && close + 1 !== end) throw new OddQuoting();
      const cell = close < 0 ? text.slice(at, end) : text.slice(at + 1, close);
      cells.push((close >= 0 && cell.includes('"') ? cell.replaceAll('""', '"') : cell).trim());
      at = end + 1;
    }
    if (cells.some(isFilled) && visit(cells, row)) return;
  }
}

/** Takes only regular quoting. Reading it may throw OddQuoting. */
export function quickCsvGrid(given: string): Grid {
  const { text, delimiter } = dialectOf(plainText(given));
  const isOdd = text.includes('"') && (delimiter === "\t" || text.includes(`${delimiter} "`));
  return gridOf(delimiter, (visit) => {
    if (isOdd) throw new OddQuoting();
    scan(text, delimiter, visit);
  });
}

export async function carefulCsvGrid(given: string): Promise<Grid> {
  const { text, delimiter } = dialectOf(plainText(given));
  const lines = await readRows(text, delimiter, () => undefined);
  for (const { cells, width } of lines) while (cells.length < width) cells.push("");
  return gridOf(delimiter, (visit) => void lines.some(({ cells, line }) => visit(cells, line)));
}
