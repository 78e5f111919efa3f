import readSheets from "read-excel-file/node";
import { excelText } from "@/lib/content/tables/excel-cell";
import { type Cell, type Grid, isFilled, plainText, readEach } from "./grid";

function cellOf(value: unknown): Cell {
  const text = plainText(excelText(value)).trim();
  return typeof value === "number" && Number.isFinite(value) ? Number(text) : text;
}

/** One grid for each sheet that is not empty. */
export async function excelGrids(bytes: Buffer): Promise<Grid[]> {
  const sheets = await readSheets(bytes);
  return sheets.flatMap(({ sheet, data }): Grid[] => {
    const rows = data.map((row) => row.map(cellOf));
    return rows.some((row) => row.some(isFilled)) ? [{ sheet, likelyMark: ".", read: readEach(rows) }] : [];
  });
}
