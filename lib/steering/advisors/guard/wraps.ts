/** The end of a line inside a number, perhaps also of a page. `plainView` has made two breaks of JSON's `\n`. */
export const WRAP = String.raw`[ -]{0,2}(?:\r?\n){1,4}(?:\[Page \d{1,5}\]\n)? {0,8}`;

const WRAPS = new RegExp(WRAP, "g");
const PAGE_MARK = /\n\[(?:Page \d{1,5}\]|(?:P(?:a(?:g(?:e(?: \d{0,5})?)?)?)?)?$)/g;

/** A pattern for the gap between two groups of digits: one of these characters, or a wrap. */
export const gap = (characters: string): string => `(?:${WRAP}|[${characters}])`;

/** What a match has on each of its lines. Lines are long, so a number that has more than two is a list. */
export const linesOf = (match: string): string[] => (match.includes("\n") ? match.split(WRAPS) : [match]);

/** Blanks out page marks, even one that a stream has only begun, so that they seem part of a number. */
export const withoutPageMarks = (text: string): string => text.replace(PAGE_MARK, (mark) => " ".repeat(mark.length));

/** Whether the text before a match ends with a whole line of nothing but numbers, as in a table of them. */
export function followsRowOfNumbers(before: string): boolean {
  const lineStart = before.lastIndexOf("\n");
  const above = before.slice(0, Math.max(0, lineStart)).trimEnd();
  const rowStart = above.lastIndexOf("\n");
  return rowStart >= 0 && /^[\d\s.,-]*$/.test(before.slice(rowStart));
}
