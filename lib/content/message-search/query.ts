import { fold, unfoldOffsets } from "./fold";
import { UNSPACED_SCRIPTS, WORD_CHARACTER } from "./tokens";

/** Folded text that a hit must hold: at the start of a word, and if it was quoted, up to the end of one. */
export interface Term {
  text: string;
  pattern: RegExp;
}

export interface Snippet {
  snippet: string;
  /** Where the terms are in it, from and to, in UTF-16 units. */
  highlights: [number, number][];
}

const BEFORE = 40;
const SNIPPET_LENGTH = 180;
const SENTENCE_MARKS = /^["(¿¡]+|[").,;:!?。、]+$/g;
const EMPHASIS = "[*_`~]{0,3}";
const betweenUnspaced = new RegExp(`(?<=${UNSPACED_SCRIPTS})(?=${UNSPACED_SCRIPTS})`, "gv");
const startsWord = new RegExp(`^${WORD_CHARACTER}`, "v");
const endsWord = new RegExp(`${WORD_CHARACTER}$`, "v");

function toTerm(text: string, quoted: boolean): Term {
  // Between the words of a phrase there may be Markdown's emphasis.
  const literal = text
    .replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")
    .replace(/\s+/g, `${EMPHASIS}\\s+${EMPHASIS}`)
    .replace(betweenUnspaced, EMPHASIS);
  const start = startsWord.test(text) ? `(?<!${WORD_CHARACTER})` : "";
  const end = quoted && endsWord.test(text) ? `(?!${WORD_CHARACTER})` : "";
  return { text, pattern: new RegExp(start + literal + end, "gv") };
}

/** Finds a folded phrase as whole words. */
export const phrasePattern = (text: string): RegExp => toTerm(text, true).pattern;

/** Only a pair of quotes has a meaning. Other punctuation is text to find, but `loose` drops that of a sentence. */
export function readTerms(query: string, loose: boolean): Term[] {
  return [...fold(query).matchAll(/"([^"]*[^"\s][^"]*)"|\S+/g)].flatMap(([whole, phrase]) => {
    if (phrase) return [toTerm(phrase.trim(), true)];
    const text = loose ? whole.replace(SENTENCE_MARKS, "") : whole;
    return text ? [toTerm(text, false)] : [];
  });
}

/** The passage around the first term, if the text holds them all. */
export function matchText(text: string, terms: Term[]): Snippet | undefined {
  const folded = fold(text);
  const firsts = terms.map(({ pattern }) => folded.search(pattern));
  if (firsts.includes(-1)) return undefined;
  const earliest = Math.min(...firsts);
  const nearby = folded.slice(0, earliest + SNIPPET_LENGTH * 2);
  const found = terms.flatMap(({ pattern }) =>
    [...nearby.matchAll(pattern)].map(({ 0: match, index }): [number, number] => [index, index + match.length]),
  );
  const edges: number[] = [];
  for (const [from, to] of found.sort(([first], [second]) => first - second))
    edges.push(...(from <= (edges.at(-1) ?? -1) ? [Math.max(to, edges.pop() ?? 0)] : [from, to]));

  const [first = 0, ...offsets] = unfoldOffsets(text, [earliest, ...edges]);
  const lead = text.slice(Math.max(0, first - BEFORE), first);
  const start = first - (first > BEFORE ? lead.replace(/^\S{0,20}\s+|^[\udc00-\udfff]/, "") : lead).length;
  const passage = text
    .slice(start, start + SNIPPET_LENGTH)
    .replace(/[\ud800-\udbff]$/, "")
    .replace(/\s/g, " ");
  const opening = start > 0 ? "…" : "";
  const closing = start + passage.length < text.length ? "…" : "";
  const place = (offset = 0): number => opening.length + Math.min(offset - start, passage.length);
  const highlights = Array.from({ length: offsets.length / 2 }, (_, index): [number, number] => [
    place(offsets[index * 2]),
    place(offsets[index * 2 + 1]),
  ]);
  return { snippet: opening + passage + closing, highlights: highlights.filter(([from, to]) => from < to) };
}
