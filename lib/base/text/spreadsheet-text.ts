/** Without a byte order mark, Excel reads a UTF-8 file in the system's own encoding. */
export const BYTE_ORDER_MARK = "\ufeff";

const FORMULA = /^[\s\p{Cc}]*[=+\-@＝＋－＠]/u;
/** A spreadsheet takes this for the number that it is. One with a plus is rather a telephone number. */
const NEGATIVE = /^-(?!0\d|\d{12})\d+([.,]\d+)*%?$/;
// Excel would drop the zeros of 007, round a long id, and take 3-5, 1/2 or 1E5 for a date or a number.
const MISREAD = /^(0\d+|\d{12,}|\d+e\d+|\d{1,2}[-/]\d{1,2})$/i;

/** A text in a form that a spreadsheet neither runs as a formula nor turns into another value. */
export function spreadsheetText(text: string): string {
  if (NEGATIVE.test(text)) return text;
  if (FORMULA.test(text)) return `'${text}`;
  return MISREAD.test(text) ? `\t${text}` : text;
}
