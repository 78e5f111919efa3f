import type { KeywordQuery } from "./keyword-query";
import { byValue, type Scored } from "./rank";
import { termsOf, type Word } from "./terms";

/** In how many of all the texts a term occurs. */
export interface Frequencies {
  total: number;
  of(term: string): number;
  /** The counts are only of a part of the texts, or of texts that were chosen for the question. */
  isSkewed?: boolean;
}

export interface Candidate<Id> {
  id: Id;
  text: string;
  heading?: string;
  /** The texts just before and after it in its document. */
  neighbours?: Id[];
}

// BM25's k1 and b.
const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.6;
/** An answer mostly has the question's words in one sentence, and stands beside other text on its subject. */
const SENTENCE_WEIGHT = 0.4;
const NEIGHBOUR_WEIGHT = 0.2;
const READ_CLOSELY = 20;
const SENTENCE_END = /(?<=[.!?؟।]\s|[。！？]|\n\n)/;
// A text must match MIN_SHARE of the question's word weight, or ENOUGH_WORDS if that is less. Fewer is coincidence.
const MIN_SHARE = 0.25;
const ENOUGH_WORDS = 3;
const OTHER_FORM = 0.8;
/** From so many texts on, frequencies tell the words that matter, in any language. */
const ENOUGH_TEXTS = 40;
const NEARLY_ALL = 0.8;
const MIN_STRENGTH = 0.53;
/** In rare words. A longer question need not be matched any better. */
const LONG_QUESTION = 12;
const MIN_SHARE_OF_BEST = 0.25;

/** BM25's inverse document frequency, for a term that occurs in `found` of `total` texts. */
export const rarity = (found: number, total: number): number =>
  Math.log(1 + (Math.max(total, found) - found + 0.5) / (found + 0.5));

/** A word that is a passage's own heading is enough by itself, however long the question is. */
function namesHeading(words: Word[], heading = ""): boolean {
  const inHeading = new Set(termsOf(heading.replace(/.* › /, "")));
  return words.some(({ terms, weight }) => weight === 1 && terms.every((term) => inHeading.has(term)));
}

function sharesEnoughWords(words: Word[], has: Set<string>): boolean {
  const whole = words.reduce((sum, { weight, isSpare }) => (isSpare ? sum : sum + weight), 0);
  let shared = 0;
  for (const { terms, root = "", weight } of words) {
    if (terms.every((term) => has.has(term))) shared += weight;
    else if (has.has(root)) shared += weight * OTHER_FORM;
  }
  return shared > 0 && shared >= Math.max(Math.min(whole * OTHER_FORM, 0.8), Math.min(whole * MIN_SHARE, ENOUGH_WORDS));
}

/** Among many texts, one shares a few words with any question. So the best has to have much of it, or its rare words. */
function scoresEnough(best: number, worth: Map<string, number>, total: number): boolean {
  const rarest = rarity(1, total);
  const whole = [...worth.values()].reduce((sum, each) => sum + each, 0);
  const share = best / Math.min(whole, LONG_QUESTION * rarest);
  return share >= NEARLY_ALL || share * Math.sqrt(best / rarest) >= MIN_STRENGTH;
}

/** Ranks the index's candidates by BM25, best first. Those that have too little of the question are not relevant. */
export function rankByKeyword<Id>(
  { words, terms }: KeywordQuery,
  frequencies: Frequencies,
  texts: Candidate<Id>[],
): Scored<Id>[] {
  const worth = new Map(
    [...terms].map(([term, weight]) => [term, weight * rarity(frequencies.of(term), frequencies.total)]),
  );
  const read = texts.map((candidate) => ({ ...candidate, terms: termsOf(candidate.text) }));
  const meanLength = read.reduce((sum, each) => sum + each.terms.length, 1) / read.length;
  const scored = read.map((each) => {
    const counts = new Map<string, number>();
    for (const term of each.terms) if (worth.has(term)) counts.set(term, (counts.get(term) ?? 0) + 1);
    const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * each.terms.length) / meanLength);
    let value = 0;
    for (const [term, count] of counts)
      value += ((worth.get(term) ?? 0) * count * (SATURATION + 1)) / (count + damping);
    return { ...each, value };
  });
  const matching = scored.filter(({ value }) => value > 0).sort(byValue);

  const worthOf = (sentence: string): number =>
    [...new Set(termsOf(sentence))].reduce((sum, term) => sum + (worth.get(term) ?? 0), 0);
  for (const each of matching.slice(0, READ_CLOSELY))
    each.value += SENTENCE_WEIGHT * Math.max(...each.text.split(SENTENCE_END).map(worthOf));
  const alone = new Map(matching.map(({ id, value }) => [id, value]));
  const best = Math.max(0, ...alone.values());
  const goesByScore = frequencies.total >= ENOUGH_TEXTS && !frequencies.isSkewed;
  const isAnswered = goesByScore && words.length > 0 && scoresEnough(best, worth, frequencies.total);
  const isRelevant = ({ value, heading, terms }: (typeof matching)[number]): boolean =>
    value >= best * MIN_SHARE_OF_BEST &&
    (isAnswered || namesHeading(words, heading) || (!goesByScore && sharesEnoughWords(words, new Set(terms))));
  const ranked = matching.map((each) => {
    const { id, value, neighbours = [] } = each;
    const beside = Math.max(0, ...neighbours.map((other) => alone.get(other) ?? 0));
    return { id, value: value + NEIGHBOUR_WEIGHT * beside, isRelevant: isRelevant(each) };
  });
  return ranked.sort(byValue);
}
