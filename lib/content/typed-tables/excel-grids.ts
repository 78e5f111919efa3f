import { buffer } from "node:stream/consumers";
import readSheets from "read-excel-file/node";
import yauzl from "yauzl";
import { formatCount } from "@/lib/base/text/format-count";
import { excelText } from "@/lib/content/tables/excel-cell";
import { type Cell, type Grid, isFilled, plainText, readEach } from "./grid";

const ERROR_TYPE = ' t="e"';

function cellOf(value: unknown): Cell {
  const text = plainText(excelText(value)).trim();
  return typeof value === "number" && Number.isFinite(value) ? Number(text) : text;
}

/** The library gives a cell such as #DIV/0! as an empty one, so these are counted apart. */
async function countErrorCells(bytes: Buffer): Promise<number> {
  const zip = await yauzl.fromBufferPromise(bytes);
  let count = 0;
  for await (const entry of zip.eachEntry()) {
    if (!/^xl\/worksheets\/[^/]+\.xml$/.test(entry.fileName)) continue;
    const xml = await buffer(await zip.openReadStreamPromise(entry));
    for (let at = xml.indexOf(ERROR_TYPE); at >= 0; at = xml.indexOf(ERROR_TYPE, at + 1)) count++;
  }
  return count;
}

/** One grid for each sheet that is not empty. */
export async function excelGrids(bytes: Buffer): Promise<Grid[]> {
  const sheets = await readSheets(bytes);
  const errors = await countErrorCells(bytes);
  const grids = sheets.flatMap(({ sheet, data }): Grid[] => {
    const rows = data.map((row) => row.map(cellOf));
    return rows.some((row) => row.some(isFilled)) ? [{ sheet, likelyMark: ".", read: readEach(rows) }] : [];
  });
  const note = `Cells of the workbook with an error such as #DIV/0! count as empty: ${formatCount(errors)}.`;
  return grids.map((grid, index) => (errors > 0 && index === 0 ? { ...grid, note } : grid));
}
