// How all readers write what plain text cannot show.

/** Without the mark, 10⁶ would read as 106. */
export const raised = (text: string): string => (/^[\s®™°]*$/.test(text) ? text : text.replace(/^\s*/, "$&^"));

export const struck = (text: string): string => (text.trim() ? `~~${text}~~` : text);

export const oneLine = (text: string): string => text.replace(/\s+/g, " ").trim();

export const tableRow = (cells: string[]): string =>
  `|${cells.map((cell) => ` ${oneLine(cell).replaceAll("|", "\\|")} |`.replace(/^ {2}/, " ")).join("")}`;

export function comment(text: string, author?: string): string {
  return `[Comment${author?.trim() ? ` by ${oneLine(author)}` : ""}: ${oneLine(text)}]`;
}

/** Word's older formats keep furigana as a field: EQ \o\ad(\s\up 9(reading),text). */
export function rubyInField(instruction: string): string | undefined {
  const [, reading, text] = /^\s*EQ\b[^(]*\(\\+s\\+up ?\d+\(([^()]*)\)[,;]([^()]*)\)/.exec(instruction) ?? [];
  return text && `${text}(${reading})`;
}

/** A heading's number loses its final point, so that "2.1. Costs" reads as it is cited: 2.1 Costs. */
export function heading(level: number, title: string): string {
  return `${"#".repeat(Math.min(6, level))} ${oneLine(title).replace(/^(\d+(?:\.\d+)*)\. /, "$1 ")}`;
}
