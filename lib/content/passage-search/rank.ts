import { termsOf, type Word } from "./terms";

/** How a text was found. `score` is from 0 to 1, which is first place in every ranking. */
export interface Scores {
  score: number;
  /** By BM25. */
  keyword?: number;
  similarity?: number;
}

export interface Scored<Id> {
  id: Id;
  value: number;
}

/** A question's vector, and the model that made it. */
export interface Meaning {
  model: string;
  vector: Float32Array;
  /** The model's own floor, where that has been measured. */
  minSimilarity?: number;
}

export interface Search {
  question: string;
  top: number;
  /** In place of the model's own floor. */
  minSimilarity?: number;
  meaning?: Meaning;
}

export const DEFAULT_MIN_SIMILARITY = 0.7;
export const DEFAULT_TOP = 5;

const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.6;
const FUSION_DAMPING = 60;
// Fewer shared words than these are chance.
const MIN_SHARE = 0.25;
const ENOUGH_WORDS = 3;
const MIN_SHARE_OF_BEST = 0.25;

export const rarity = (found: number, total: number): number =>
  Math.log(1 + (Math.max(total, found) - found + 0.5) / (found + 0.5));

export const byValue = <Id>(first: Scored<Id>, second: Scored<Id>): number =>
  second.value - first.value || Number(first.id > second.id) - Number(first.id < second.id);

/** BM25 over texts that an index has proposed, best first. Those that share too little with the question are left out. */
export function rankByKeyword<Id>(
  words: Word[],
  rarities: number[],
  texts: { id: Id; text: string; heading?: string }[],
): Scored<Id>[] {
  const wanted = new Set(words.flatMap(({ terms }) => terms));
  const counted = texts.map(({ id, text, heading = "" }) => {
    const terms = termsOf(text);
    const counts = new Map<string, number>();
    for (const term of terms) if (wanted.has(term)) counts.set(term, (counts.get(term) ?? 0) + 1);
    return { id, counts, length: terms.length, named: new Set(termsOf(heading.replace(/.* › /, ""))) };
  });
  const meanLength = counted.reduce((sum, { length }) => sum + length, 1) / counted.length;
  const whole = words.reduce((sum, { weight, isSpare }) => (isSpare ? sum : sum + weight), 0);
  const needed = Math.max(Math.min(whole, 0.8), Math.min(whole * MIN_SHARE, ENOUGH_WORDS));
  const ranked = counted.flatMap(({ id, counts, length, named }) => {
    const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * length) / meanLength);
    let value = 0;
    let shared = 0;
    for (const [index, { terms, weight }] of words.entries()) {
      const count = Math.min(...terms.map((term) => counts.get(term) ?? 0));
      // However long the question, a word of it that is the passage's own heading is no chance.
      const isHeading = weight === 1 && terms.every((term) => named.has(term));
      shared += isHeading ? needed : count > 0 ? weight : 0;
      value += ((weight || 0.5) * (rarities[index] ?? 0) * count * (SATURATION + 1)) / (count + damping);
    }
    return shared > 0 && shared >= needed ? { id, value } : [];
  });
  const best = ranked.sort(byValue)[0]?.value ?? 0;
  return ranked.filter(({ value }) => value >= best * MIN_SHARE_OF_BEST);
}

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

/** Reciprocal rank fusion. With no ranking by meaning, the order is that by keyword. */
export function fuse<Id>(byKeyword: Scored<Id>[], byMeaning: Scored<Id>[] | undefined, top: number): [Id, Scores][] {
  const rankings = { keyword: byKeyword, ...(byMeaning && { similarity: byMeaning }) };
  const fused = new Map<Id, Scores>();
  for (const [name, ranking] of Object.entries(rankings)) {
    for (const [place, { id, value }] of ranking.entries()) {
      const score = (fused.get(id)?.score ?? 0) + FUSION_DAMPING / (FUSION_DAMPING + place) / (byMeaning ? 2 : 1);
      fused.set(id, { ...fused.get(id), score, [name]: rounded(value) });
    }
  }
  return [...fused]
    .sort((first, second) => second[1].score - first[1].score)
    .slice(0, top)
    .map(([id, scores]) => [id, { ...scores, score: rounded(scores.score) }]);
}
