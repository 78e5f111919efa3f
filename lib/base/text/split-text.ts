import { cutToTokens } from "./estimate-tokens";

const BREAKS = [/\n[ \t\r]*\n/g, /\n/g, /[.!?]\s|[。！？]/g, /\s|[，、；]/g];

/** Whether a cut falls between two groups of a number such as a card's, whose halves a guard would not know. */
const splitsNumber = (text: string, at: number): boolean =>
  /(?:[ (-]\d{2,6}\)?|[A-Z]{2}\d\d|\d [A-Z]{4})[ -]?\s$/.test(text.slice(Math.max(0, at - 12), at)) &&
  /^(?:\d{2,6}|[A-Z]{4})\b(?![,;:\t]\S)/.test(text.slice(at, at + 10));

/** Where to cut: after the last paragraph, line, sentence or word that ends in the second half. */
function endOf(chunk: string, following: string): number {
  const half = Math.floor(chunk.length / 2);
  for (const pattern of BREAKS) {
    const ends = [...chunk.slice(half).matchAll(pattern)].map(({ 0: found, index }) => half + index + found.length);
    const end = ends.findLast((each) => !splitsNumber(chunk + following, each)) ?? ends.at(-1);
    if (end !== undefined) return end;
  }
  return chunk.length;
}

/** Parts of at most about `tokens` each, which together are the whole text. */
export function splitText(text: string, tokens: number): string[] {
  const parts: string[] = [];
  for (let rest = text; rest;) {
    const chunk = cutToTokens(rest, Math.max(2, tokens));
    const end = chunk.length === rest.length ? rest.length : endOf(chunk, rest.slice(chunk.length, chunk.length + 10));
    parts.push(rest.slice(0, end));
    rest = rest.slice(end);
  }
  return parts;
}
