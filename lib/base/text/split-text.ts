import { cutToTokens } from "./estimate-tokens";

const BREAKS = [/\n[ \t\r]*\n/g, /\n/g, /[.!?]\s|[。！？]/g, /\s|[，、；]/g];

/** Where to cut: after the last paragraph, line, sentence or word that ends in the second half. */
function endOf(chunk: string): number {
  const half = Math.floor(chunk.length / 2);
  for (const pattern of BREAKS) {
    const last = [...chunk.slice(half).matchAll(pattern)].at(-1);
    if (last) return half + last.index + last[0].length;
  }
  return chunk.length;
}

/** Parts of at most about `tokens` each, which together are the whole text. */
export function splitText(text: string, tokens: number): string[] {
  const parts: string[] = [];
  for (let rest = text; rest;) {
    const chunk = cutToTokens(rest, Math.max(2, tokens));
    const end = chunk.length === rest.length ? rest.length : endOf(chunk);
    parts.push(rest.slice(0, end));
    rest = rest.slice(end);
  }
  return parts;
}
