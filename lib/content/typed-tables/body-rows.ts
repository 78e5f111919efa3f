import { type Cell, type Grid, isFilled } from "./grid";
import { type Heading, namesColumns } from "./heading";
import { andMore, rowText, tallied, type Tally } from "./notes";

/** Returning true ends the reading. */
type BodyVisitor = (cells: Cell[], row: number, isLast: boolean) => boolean | void;

const MAX_FOOTNOTES = 8;
const REMARK = /^[*#(]|\D[:：]|\S+ \S+ \S+ \S+|[.。]$/;

function isFootnote(cells: Cell[], { cells: header }: Heading): boolean {
  const [only, ...others] = cells.filter(isFilled);
  const isAtLeft = cells.findIndex(isFilled) <= header.findIndex(isFilled);
  const isWide = header.filter(isFilled).length > 1;
  return isWide && isAtLeft && others.length === 0 && typeof only === "string" && REMARK.test(only.slice(0, 200));
}

const isOtherHeader = (cells: Cell[], { isAmount = [] }: Heading): boolean =>
  cells.some((cell, place) => isAmount[place] && cell !== "") && namesColumns(cells.map(String));

/**
 * Visits the rows below the heading, but for repeats of the header, remarks at the end and any further table. Returns
 * notes on those.
 */
export function readBody(grid: Grid, heading: Heading, visit: BodyVisitor): string[] {
  const { cells: header, lastRow } = heading;
  const mayRepeat = header.filter(isFilled).length > 1;
  // The last rows wait here until it is known what follows them.
  const held: { cells: Cell[]; row: number; followsBlank: boolean }[] = [];
  let repeats: Tally | undefined;
  let hasStopped = false;
  let nextTable: number | undefined;
  grid.read((cells, row) => {
    if (row <= lastRow) return false;
    if (mayRepeat && cells[0] === header[0] && header.every((name, index) => name === (cells[index] ?? ""))) {
      repeats = tallied(repeats, row, "");
      return false;
    }
    const above = held.at(-1);
    const followsBlank = above !== undefined && row > above.row + 1;
    const followsTitle = above !== undefined && above.followsBlank && above.cells.filter(isFilled).length === 1;
    if ((followsBlank || followsTitle) && isOtherHeader(cells, heading)) {
      nextTable = followsTitle ? held.pop()?.row : row;
      return true;
    }
    held.push({ cells, row, followsBlank });
    const oldest = held.length > MAX_FOOTNOTES ? held.shift() : undefined;
    hasStopped = oldest !== undefined && visit(oldest.cells, oldest.row, false) === true;
    return hasStopped;
  });
  if (hasStopped) return [];

  const lastData = held.findLastIndex(({ cells }) => !isFootnote(cells, heading));
  const footnotes = lastData < 0 ? [] : held.splice(lastData + 1);
  for (const [index, { cells, row }] of held.entries()) visit(cells, row, index === held.length - 1);
  return [
    ...(repeats ? [`Row ${repeats.row} repeats the header, and is not data.${andMore(repeats)}`] : []),
    ...(nextTable
      ? [`Another table begins at row ${nextTable}, and was left out. Put it on a sheet or in a file of its own.`]
      : []),
    ...footnotes.map(
      ({ cells, row }) => `Row ${row} (“${rowText(cells)}”) is a remark below the table, and is not data.`,
    ),
  ];
}
