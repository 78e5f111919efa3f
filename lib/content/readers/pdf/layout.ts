// A PDF has no tables, only text in places. These are found again, so that an empty cell keeps its column.
import { tableRow } from "@/lib/content/files/parsers/markdown";
import { RIGHT_TO_LEFT } from "./glyphs";
import type { Run } from "./runs";

/** Cells from left to right. A cell of several lines is one run, whose baseline is that of its last line. */
type Row = Run[];
type Column = Pick<Run, "left" | "right">;

const LINE_SPACING = 1.7;
const MAX_LINES_IN_FIRST_CELL = 5;
const MAX_COLUMNS = 60;
const NUMBER = /^[^\p{L}]*\d[^\p{L}]*$/u;
/** A bullet or a number, which a list sets apart from its text. */
const LIST_MARKER = /^([^\p{L}\p{N}]|\(?[\p{L}\d]{1,3}[.)])$/u;

const overlap = (first: Column, second: Column): number =>
  Math.min(first.right, second.right) - Math.max(first.left, second.left);

function isNextLine(above: Run, run: Run | undefined): run is Run {
  const drop = above.baseline - (run?.baseline ?? Infinity);
  return run !== undefined && drop > 0 && drop < above.size * LINE_SPACING && overlap(above, run) > 0;
}

function joined(lines: Run[]): Run {
  const left = Math.min(...lines.map((line) => line.left));
  const right = Math.max(...lines.map((line) => line.right));
  return { ...(lines.at(-1) as Run), text: lines.map(({ text }) => text).join("\n"), left, right };
}

/** The row that begins with a run, and how many runs it takes. Programs draw a table cell by cell. */
function rowAt(runs: Run[], start: number): { row: Row; length: number } {
  const first = runs[start] as Run;
  const isBeside = (cell: Run, run: Run | undefined): boolean =>
    run !== undefined && run.left >= cell.right - 1 && Math.abs(run.baseline - cell.baseline) < cell.size * 0.6;
  const row: Row = [];
  let at = start;
  for (;;) {
    const top = runs[at] as Run;
    let end = at + 1;
    while (end - at < MAX_LINES_IN_FIRST_CELL * (row.length > 0 ? 4 : 1) && isNextLine(runs[end - 1] as Run, runs[end]))
      end++;
    const cell = joined(runs.slice(at, end));
    const next = runs[end];
    // After a cell of several lines, the next one begins higher up again.
    const rises =
      next &&
      next.left >= cell.right - 1 &&
      next.baseline > cell.baseline + 1 &&
      next.baseline < Math.max(top.baseline, first.baseline) + top.size / 2;
    if (end === at + 1 ? isBeside(cell, next) || (rises && row.length > 0) : rises) {
      row.push(cell);
      at = end;
      continue;
    }
    const isLastCell =
      row.length > 0 && cell.left >= (row.at(-1) as Run).right && !NUMBER.test(top.text) && !isBeside(cell, next);
    return { row: [...row, isLastCell ? cell : top], length: (isLastCell ? end : at + 1) - start };
  }
}

/** The column that a cell belongs in, among those that the cells before it in its row have left. */
function columnFor(cell: Run, columns: Column[], first: number): number {
  const free = columns.slice(first);
  const overlaps = free.map((column) => overlap(column, cell));
  const best = Math.max(...overlaps);
  if (best > 0) return first + overlaps.findIndex((each) => each > 0 && (each === best || each > cell.size));
  // A number is set flush right, and so may stand clear of a heading that is flush left.
  const toTheLeft = free.findLastIndex(({ left }) => left < cell.left);
  return first + (NUMBER.test(cell.text) && toTheLeft >= 0 ? toTheLeft : overlaps.indexOf(best));
}

/** The rows with their empty cells. Undefined if they do not line up. */
function gridOf(rows: Row[]): string[][] | undefined {
  const fullest = rows.reduce((one, other) => (other.length > one.length ? other : one));
  if (fullest.length > MAX_COLUMNS) return undefined;
  const columns: Column[] = [...fullest];
  // A heading may leave its first cell empty, and every other row another.
  for (const cell of rows.flat()) if (cell.right < (columns[0] as Column).left - cell.size) columns.unshift(cell);
  const spanning = rows.flat().filter((cell) => columns.filter((column) => overlap(column, cell) > 0).length > 1);
  if (spanning.length * 4 > rows.flat().length - fullest.length) return undefined;
  const grid = rows.map((row) => {
    const cells = columns.map(() => "");
    let first = 0;
    for (const cell of row) {
      const column = row.length === columns.length ? first : columnFor(cell, columns, first);
      if (column < first || column >= columns.length) return undefined;
      cells[column] = cell.text;
      first = column + 1;
    }
    return cells;
  });
  return grid.every((cells) => cells !== undefined) ? grid : undefined;
}

function blockText(rows: Row[]): string {
  const isRightToLeft = rows.flat().filter(({ text }) => RIGHT_TO_LEFT.test(text)).length * 2 >= rows.flat().length;
  const ordered = (cells: string[]): string[] => (isRightToLeft ? cells.toReversed() : cells);
  const isList = rows.every((row) => row.length <= 2 && (row.length === 1 || LIST_MARKER.test(row[0]?.text ?? "")));
  const grid = rows.length > 1 && !isList ? gridOf(rows) : undefined;
  const lines =
    grid?.map((cells) => tableRow(ordered(cells))) ?? rows.map((row) => ordered(row.map(({ text }) => text)).join(" "));
  return lines.join("\n");
}

/** A page's text, line by line, with its tables as Markdown rows. */
export function pageText(runs: Run[]): string {
  const rows: Row[] = [];
  for (let start = 0; start < runs.length;) {
    const { row, length } = rowAt(runs, start);
    rows.push(row);
    start += length;
  }
  const blocks: Row[][] = [];
  for (const [index, row] of rows.entries()) {
    const block = blocks.at(-1);
    const above = block?.at(-1)?.[0];
    const cell = row[0] as Run;
    const isInTable =
      above && (block?.[0]?.length ?? 0) > 1 && Math.abs(above.baseline - cell.baseline) < cell.size * 12;
    // A row with one cell belongs to the table if it keeps to one column, and more rows follow.
    const keepsToColumn = (block?.[0] ?? []).filter((other) => overlap(other, cell) > 0).length <= 1;
    const hasRowsAfter = (rows[index + 1]?.slice(1).at(-1)?.right ?? -Infinity) > (block?.[0]?.[1]?.left ?? Infinity);
    const goesOn = row.length > 1 || (keepsToColumn && hasRowsAfter && (block?.length ?? 0) > 1);
    if (block && isInTable && goesOn) block.push(row);
    else blocks.push([row]);
  }
  return blocks.map(blockText).join("\n");
}
