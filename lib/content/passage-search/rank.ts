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
  /** False for an entry that only helps to order those that the other ranking finds. */
  isRelevant: boolean;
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
  /** Uses one ranking only. */
  by?: "keyword" | "meaning";
  /** If absent, the search is by keyword alone. */
  meaning?: QueryEmbedding;
}

export const DEFAULT_MIN_SIMILARITY = 0.7;
export const DEFAULT_TOP = 5;

/** Vector search gives this many of the nearest texts. */
export const NEAREST = 50;

// With more, a weak embedding model makes the fused ranking worse than keywords alone.
const MEANING_WEIGHT = 0.4;
const MIN_SPREAD = 0.15;

export const byValue = <Id>(first: Omit<Scored<Id>, "isRelevant">, second: Omit<Scored<Id>, "isRelevant">): number =>
  second.value - first.value || Number(first.id > second.id) - Number(first.id < second.id);

/** The similarity of a text that has nothing to do with the question. In a short ranking, even the last may have. */
function unrelatedIn(ranking: Scored<unknown>[]): number {
  const last = ranking.at(-1)?.value ?? 0;
  return ranking.length < NEAREST ? Math.min(last, (ranking[0]?.value ?? 0) - MIN_SPREAD) : last;
}

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

/**
 * A weighted mean of each text's two scores, each scaled so that its ranking's best is 1. Unlike fusing by rank, that lets a
 * ranking with a clear winner outweigh one that is undecided. With one ranking, its order is kept.
 */
export function fuse<Id>(
  byKeyword: Scored<Id>[] | undefined,
  byMeaning: Scored<Id>[] | undefined,
  top: number,
): [Id, Scores][] {
  const fused = new Map<Id, Scores>();
  const relevant = new Set<Id>();
  function add(name: "keyword" | "similarity", ranking: Scored<Id>[], zero: number, weight: number): void {
    const range = (ranking[0]?.value ?? 0) - zero;
    for (const { id, value, isRelevant } of ranking) {
      const share = range > 0 ? Math.max(0, value - zero) / range : 1;
      const score = (fused.get(id)?.score ?? 0) + share * (byKeyword && byMeaning ? weight : 1);
      fused.set(id, { ...fused.get(id), score, ...(isRelevant && { [name]: rounded(value) }) });
      if (isRelevant) relevant.add(id);
    }
  }
  if (byKeyword) add("keyword", byKeyword, 0, 1 - MEANING_WEIGHT);
  if (byMeaning) add("similarity", byMeaning, unrelatedIn(byMeaning), MEANING_WEIGHT);
  return [...fused]
    .filter(([id]) => relevant.has(id))
    .sort((first, second) => second[1].score - first[1].score)
    .slice(0, top)
    .map(([id, scores]) => [id, { ...scores, score: rounded(scores.score) }]);
}
