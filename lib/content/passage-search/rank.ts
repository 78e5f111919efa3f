import { termsOf, type Word } from "./terms";

/** The relevance scores of one search result. */
export interface Scores {
  /** The fused score, from 0 to 1. A text that is first in every ranking gets 1. */
  score: number;
  /** The BM25 score. Absent if the keyword search did not find the text. */
  keyword?: number;
  /** The cosine similarity. Absent if the vector search did not find the text. */
  similarity?: number;
}

/** An entry of one ranking. A higher `value` is better. */
export interface Scored<Id> {
  id: Id;
  value: number;
}

/** A question's embedding, for vector search. */
export interface QueryEmbedding {
  /** The key of the embedder that made the vector. Only vectors stored under the same key are compared. */
  model: string;
  vector: Float32Array;
  /** The lowest similarity that counts as relevant, if it has been measured for this model. */
  minSimilarity?: number;
}

/** A request for the passages that best answer a question. */
export interface Search {
  question: string;
  /** The most passages to return. */
  top: number;
  /** Overrides `meaning.minSimilarity`. */
  minSimilarity?: number;
  /** If absent, the search is by keyword alone. */
  meaning?: QueryEmbedding;
}

export const DEFAULT_MIN_SIMILARITY = 0.7;
export const DEFAULT_TOP = 5;

// BM25's k1 and b, and reciprocal rank fusion's k.
const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.6;
const FUSION_DAMPING = 60;
// A text must match MIN_SHARE of the question's word weight, or ENOUGH_WORDS if that is less. Fewer is coincidence.
const MIN_SHARE = 0.25;
const ENOUGH_WORDS = 3;
const MIN_SHARE_OF_BEST = 0.25;

/** BM25's inverse document frequency, for a term that occurs in `found` of `total` texts. */
export const rarity = (found: number, total: number): number =>
  Math.log(1 + (Math.max(total, found) - found + 0.5) / (found + 0.5));

export const byValue = <Id>(first: Scored<Id>, second: Scored<Id>): number =>
  second.value - first.value || Number(first.id > second.id) - Number(first.id < second.id);

/** Ranks the index's candidates by BM25, best first. Texts that match too little of the question are left out. */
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
    return { id, counts, length: terms.length, headingTerms: new Set(termsOf(heading.replace(/.* › /, ""))) };
  });
  const meanLength = counted.reduce((sum, { length }) => sum + length, 1) / counted.length;
  const questionWeight = words.reduce((sum, { weight, isSpare }) => (isSpare ? sum : sum + weight), 0);
  const needed = Math.max(Math.min(questionWeight, 0.8), Math.min(questionWeight * MIN_SHARE, ENOUGH_WORDS));
  const ranked = counted.flatMap(({ id, counts, length, headingTerms }) => {
    const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * length) / meanLength);
    let value = 0;
    let shared = 0;
    for (const [index, { terms, weight }] of words.entries()) {
      const count = Math.min(...terms.map((term) => counts.get(term) ?? 0));
      // A word that matches the passage's own heading is enough by itself, however long the question is.
      const isHeading = weight === 1 && terms.every((term) => headingTerms.has(term));
      if (isHeading) shared += needed;
      else if (count > 0) shared += weight;
      value += ((weight || 0.5) * (rarities[index] ?? 0) * count * (SATURATION + 1)) / (count + damping);
    }
    return shared > 0 && shared >= needed ? { id, value } : [];
  });
  const best = ranked.sort(byValue)[0]?.value ?? 0;
  return ranked.filter(({ value }) => value >= best * MIN_SHARE_OF_BEST);
}

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

/** Reciprocal rank fusion. Without `byMeaning`, the keyword order is kept. */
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
