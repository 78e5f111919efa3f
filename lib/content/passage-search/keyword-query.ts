import { UNSPACED_SCRIPTS } from "@/lib/content/message-search/tokens";
import { endsOf, shortened, spellingsOf, termsOf, type Word, wordsOf } from "./terms";

/** A question, prepared for keyword search. */
export interface KeywordQuery {
  /** They decide whether a text has to do with the question at all. */
  words: Word[];
  /** The index terms that decide the order, with their weights. */
  terms: Map<string, number>;
}

const STEM_WEIGHT = 0.4;
const ROOT_WEIGHT = 0.6;
const SPELLING_WEIGHT = 0.3;
const CHARACTER_WEIGHT = 0.5;
const SYLLABLE_WEIGHT = 0.1;
const MAX_CHARACTER_TERMS = 60;
const MAX_SPELLINGS = 12;
const UNSPACED = new RegExp(`^${UNSPACED_SCRIPTS}`, "v");
const CHINESE_QUESTION_WORDS = /为什么|什么|怎么样?|如何|哪[里个些一]?|多少|是否|请问|[谁吗呢]/g;

export function keywordQuery(question: string): KeywordQuery {
  const text = shortened(question);
  const words = wordsOf(text);
  const terms = new Map<string, number>();
  for (const {
    terms: [stem = ""],
    root,
    weight,
  } of words) {
    if (UNSPACED.test(stem)) continue;
    terms.set(stem, root ? weight * STEM_WEIGHT : weight);
    if (root) terms.set(root, weight * ROOT_WEIGHT);
  }
  for (const spelling of endsOf(spellingsOf(text), MAX_SPELLINGS)) terms.set(spelling, SPELLING_WEIGHT);
  // Where words have no spaces between them, characters and their pairs rank better than a segmenter's guesses do.
  const characters = termsOf(text.replace(CHINESE_QUESTION_WORDS, " ")).filter((term) => UNSPACED.test(term));
  for (const term of endsOf([...new Set(characters)], MAX_CHARACTER_TERMS))
    terms.set(term, /^\p{sc=Hangul}$/u.test(term) ? SYLLABLE_WEIGHT : CHARACTER_WEIGHT);
  // Korean has spaces, and joins particles to a word's end.
  for (const [start] of endsOf([...text.matchAll(/(?<!\p{L})\p{sc=Hangul}{2}/gu)], MAX_SPELLINGS)) terms.set(start, 1);
  return { words, terms };
}
