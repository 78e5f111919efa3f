import { fold, unfoldOffsets } from "./fold";
import { UNSPACED_SCRIPTS, WORD_CHARACTER } from "./tokens";

/**
 * A search term that every hit must contain. It matches at the start of a word and, if it was quoted, must also end at
 * the end of a word.
 */
export interface Term {
  /** The term after `fold`. */
  text: string;
  /** A global pattern, to be run on folded text. */
  pattern: RegExp;
}

/** The excerpt of a matching text that a search result shows. */
export interface Snippet {
  snippet: string;
  /** The [start, end) offsets of the matches in `snippet`, in UTF-16 units, in ascending order. */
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

/**
 * Parses a query. Paired double quotes make a phrase; all other punctuation is searched for literally. With `loose`,
 * sentence punctuation around each unquoted word is dropped.
 */
export function readTerms(query: string, loose: boolean): Term[] {
  return [...fold(query).matchAll(/"([^"]*[^"\s][^"]*)"|\S+/g)].flatMap(([whole, phrase]) => {
    if (phrase) return [toTerm(phrase.trim(), true)];
    const text = loose ? whole.replace(SENTENCE_MARKS, "") : whole;
    return text ? [toTerm(text, false)] : [];
  });
}

/** Returns a snippet around the earliest match, or undefined unless the text contains every term. */
export function matchText(text: string, terms: Term[]): Snippet | undefined {
  const folded = fold(text);
  const firsts = terms.map(({ pattern }) => folded.search(pattern));
  if (firsts.includes(-1)) return undefined;
  const earliest = Math.min(...firsts);
  const nearby = folded.slice(0, earliest + SNIPPET_LENGTH * 2);
  const found = terms.flatMap(({ pattern }) =>
    [...nearby.matchAll(pattern)].map(({ 0: match, index }): [number, number] => [index, index + match.length]),
  );
  // The start and end of each match, in one flat list. Matches that overlap or touch are merged.
  const edges: number[] = [];
  for (const [from, to] of found.sort(([first], [second]) => first - second)) {
    const lastEnd = edges.at(-1) ?? -1;
    if (from <= lastEnd) edges[edges.length - 1] = Math.max(to, lastEnd);
    else edges.push(from, to);
  }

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
