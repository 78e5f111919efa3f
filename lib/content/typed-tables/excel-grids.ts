import { formatCount } from "@/lib/base/text/format-count";
import type { CellValue } from "@/lib/content/workbooks/cell-value";
import { readWorkbook, type Sheet } from "@/lib/content/workbooks/read-workbook";
import { type Cell, type Grid, isFilled, plainText } from "./grid";

const ERROR = /^#[A-Z/0_]+[!?]?$/;

function gridOf({ name, rows, errorCount }: Sheet): Grid {
  function cellOf(value: CellValue): Cell {
    if (typeof value === "number") return value;
    return errorCount > 0 && ERROR.test(value) ? "" : plainText(value).trim();
  }
  const filled = rows
    .map(({ number, cells }) => ({ number, cells: cells.map(cellOf) }))
    .filter(({ cells }) => cells.some(isFilled));
  const note = `Cells with an error such as #DIV/0! count as empty: ${formatCount(errorCount)}.`;
  return {
    sheet: name,
    likelyMark: ".",
    ...(errorCount > 0 && { note }),
    read: (visit) => void filled.some(({ number, cells }) => visit(cells, number)),
  };
}

/** One grid for each sheet that is shown and not empty. */
export async function excelGrids(bytes: Buffer): Promise<Grid[]> {
  const { sheets } = await readWorkbook(bytes);
  return sheets.filter(({ rows }) => rows.length > 0).map(gridOf);
}
