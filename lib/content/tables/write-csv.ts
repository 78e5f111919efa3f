import { stringify } from "csv-stringify/sync";
import { cellText } from "./flatten";

export type Separator = "," | ";";

/** Without a byte order mark, Excel reads a UTF-8 file in the system's own encoding. */
export const BYTE_ORDER_MARK = "\ufeff";

const FORMULA = /^[\s\p{Cc}]*[=+\-@＝＋－＠]/u;
// Excel would drop the zeros of 007, round a long id, and take 3-5, 1/2 or 1E5 for a date or a number.
const MISREAD = /^(0\d+|\d{12,}|\d+e\d+|\d{1,2}[-/]\d{1,2})$/i;

function cellOf(value: unknown, separator: Separator): string | number {
  if (typeof value === "number") return separator === ";" ? String(value).replace(".", ",") : value;
  const text = cellText(value);
  if (FORMULA.test(text)) return `'${text}`;
  return MISREAD.test(text) ? `\t${text}` : text;
}

/** Writes rows as CSV that Excel opens correctly. With a semicolon as separator, the decimal mark is a comma. */
export function csvLines(rows: unknown[][], separator: Separator): string {
  return stringify(
    rows.map((row) => row.map((value) => cellOf(value, separator))),
    // Quote cells with either separator: an Excel that splits at the other one could find a formula inside a text.
    { delimiter: separator, record_delimiter: "windows", quoted_match: /[,;\t\r\n]/ },
  );
}
