import { stringify } from "csv-stringify/sync";
import { spreadsheetText } from "@/lib/base/text/spreadsheet-text";
import { cellText } from "./flatten";

export type Separator = "," | ";";

function cellOf(value: unknown, separator: Separator): string | number {
  if (typeof value === "number") return separator === ";" ? String(value).replace(".", ",") : value;
  return spreadsheetText(cellText(value));
}

/** Writes rows as CSV that Excel opens correctly. With a semicolon as separator, the decimal mark is a comma. */
export function csvLines(rows: unknown[][], separator: Separator): string {
  return stringify(
    rows.map((row) => row.map((value) => cellOf(value, separator))),
    // Quote cells with either separator: an Excel that splits at the other one could find a formula inside a text.
    { delimiter: separator, record_delimiter: "windows", quoted_match: /[,;\t\r\n]/ },
  );
}
