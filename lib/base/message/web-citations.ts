import type { CitationsPart, Part } from "./part";

const CODE_OR_CITATION = /```[^]*?(?:```|$)|`[^`\n]*`|\[(\d{1,3})\](?!\()/g;

/**
 * Each request of a reply numbers its web sources from 1, but the reply has one list. This gives the citations after a
 * Continue or a tool's result their numbers in that list.
 */
export function withOneNumbering(parts: readonly Part[]): readonly Part[] {
  // A search that Parlor made or asked for has given out the reply's own numbers.
  const isNumbered = parts.some(({ type }) => type === "web_step" || type === "citations");
  if (isNumbered || !parts.some(({ type }) => type === "web_source")) return parts;
  const requests: Part[][] = [[]];
  for (const part of parts) {
    requests.at(-1)?.push(part);
    if (part.type === "continued" || part.type === "tool_result") requests.push([]);
  }
  let listed = 0;
  return requests.flatMap((own) => {
    const offset = listed;
    const count = own.filter(({ type }) => type === "web_source").length;
    listed += count;
    const shift = (match: string, digits?: string): string => {
      const number = Number(digits);
      return number >= 1 && number <= count ? `[${number + offset}]` : match;
    };
    return own.map((part) =>
      part.type === "text" && offset > 0 ? { ...part, text: part.text.replace(CODE_OR_CITATION, shift) } : part,
    );
  });
}

/** Writes citations into the pieces of a reply's text. */
export function withMarks(pieces: string[], marks: CitationsPart["marks"]): string[] {
  if (marks.length === 0) return pieces;
  const places = [...Map.groupBy(marks, ({ at }) => at)].sort(([first], [second]) => second - first);
  let start = 0;
  return pieces.map((piece) => {
    let text = piece;
    for (const [at, group] of places) {
      const offset = at - start;
      if (offset <= 0 || offset > piece.length) continue;
      const numbers = [...new Set(group.map(({ number }) => number))].join(", ");
      text = `${text.slice(0, offset)} [${numbers}]${text.slice(offset)}`;
    }
    start += piece.length;
    return text;
  });
}
