import { stemmer } from "stemmer";
import { segmentsOf } from "@/lib/base/text/finished-words";
import { fold } from "@/lib/content/message-search/fold";
import { UNSPACED_SCRIPTS, WORD_CHARACTER } from "@/lib/content/message-search/tokens";
import { COMMON_WORDS, EVERYDAY_WORDS } from "./common-words";

/** A word of a question, prepared for keyword search. */
export interface Word {
  /** A text contains the word if it contains all of these index terms. */
  terms: string[];
  /** How much of the question the word makes up: 1 normally, less for a weak word, and 0 if it only affects ranking. */
  weight: number;
  /** True for a variant of a word that is already listed. It does not add to the question's total weight. */
  isSpare?: boolean;
}

// A line of a PDF may break anywhere in a script without spaces.
const RUN = new RegExp(`(${WORD_CHARACTER}+)|(?:${UNSPACED_SCRIPTS}\\n?)+`, "gv");
const HYPHENATED = /\b([a-z]{1,20})[-\u2010]\n?([a-z]{2,20})\b/g;
const PARTICLES = new Set(
  "的了是在吗呢吧啊和与或及我你他她它们这那有要会能该应请个么什几多少为对把被从到就也都还很不做用去来给说想时后前上下中里",
);
const MAX_WORD_LENGTH = 40;
const MAX_QUESTION_LENGTH = 2000;
const MAX_WORDS = 16;
const MAX_CACHED = 50_000;

const stems = new Map<string, string>();

function stemOf(word: string): string {
  let stem = stems.get(word);
  if (stem !== undefined) return stem;
  stem = /^[a-z]+$/.test(word) ? stemmer(word) : word;
  if (stems.size >= MAX_CACHED) stems.clear();
  // Copy the strings: a substring would keep the whole text that it was cut from in memory.
  stems.set(Buffer.from(word).toString(), Buffer.from(stem).toString());
  return stem;
}

const pairsOf = (characters: string[]): string[] =>
  characters.slice(1).map((character, index) => `${characters[index]}${character}`);

/**
 * A text's terms, with repeats: English stems, and characters and their pairs in scripts without spaces. Stored indexes
 * depend on this: a change needs a migration that builds them anew.
 */
export function termsOf(text: string): string[] {
  const folded = fold(text);
  // Index hyphenated words joined too, so that "wifi" finds Wi-Fi, and a word split by a line break is found.
  const terms = Array.from(folded.matchAll(HYPHENATED), ([, start, end]) => stemOf(`${start}${end}`));
  for (const [run, word] of folded.matchAll(RUN)) {
    if (word) terms.push(stemOf(word.slice(0, MAX_WORD_LENGTH)));
    else {
      const characters = [...run.replaceAll("\n", "")];
      for (const term of [...characters, ...pairsOf(characters)]) terms.push(term);
    }
  }
  return terms;
}

const SLIGHT = 0.4;

const weighed = (word: string, terms: string[]): Word => ({ terms, weight: EVERYDAY_WORDS.has(word) ? SLIGHT : 1 });
const wordOf = (characters: string[]): Word =>
  characters.length > 1 ? weighed(characters.join(""), pairsOf(characters)) : { terms: characters, weight: SLIGHT };

function unspacedWords(run: string): Word[] {
  const words: Word[] = [];
  let last = "";
  for (const { segment } of segmentsOf(run)) {
    const characters = [...segment];
    const isKept = !COMMON_WORDS.has(segment) && !characters.every((character) => PARTICLES.has(character));
    if (isKept) words.push(wordOf(characters));
    // The segmenter treats 能借 or 几本书 as one word, which a text may phrase differently. So also search for the word
    // without the particles at its ends.
    const core = characters.slice(
      characters.findIndex((character) => !PARTICLES.has(character)),
      characters.findLastIndex((character) => !PARTICLES.has(character)) + 1,
    );
    if (isKept && core.length < characters.length) words.push({ ...wordOf(core), isSpare: true });
    // The segmenter splits words that it does not know, so rank a text higher if two adjacent segments are adjacent
    // there too.
    if (isKept && last) words.push({ terms: [last + characters[0]], weight: 0 });
    last = isKept ? (characters.at(-1) ?? "") : "";
  }
  return words;
}

/** The words of a question that are worth searching for. For a long question, only its first and last words. */
export function wordsOf(question: string): Word[] {
  const half = MAX_QUESTION_LENGTH / 2;
  const read = question.length > MAX_QUESTION_LENGTH ? `${question.slice(0, half)} ${question.slice(-half)}` : question;
  const hasLowerCase = /[a-z]/.test(read);
  const capitals: string[] = hasLowerCase ? (read.match(/\b[A-Z]{2,4}\b/g) ?? []) : [];
  const all = [
    ...fold(read)
      .replace(/'\p{L}{1,2}\b/gu, "")
      .matchAll(RUN),
  ].flatMap(([run, word]) => {
    if (!word) return unspacedWords(run.replaceAll("\n", ""));
    // A stop word in capitals, such as IT or US, is a name and is kept.
    const isStopWord = COMMON_WORDS.has(word) && !capitals.includes(word.toUpperCase());
    const isCommon = /^[a-z]$/.test(word) || isStopWord;
    const stem = stemOf(word.slice(0, MAX_WORD_LENGTH));
    return isCommon ? [] : weighed(stem, [stem]);
  });
  const words = [...new Map(all.map((word) => [word.terms.join(), word])).values()];
  const kept = words.length > MAX_WORDS ? words.filter(({ weight }) => weight > 0) : words;
  return kept.length > MAX_WORDS ? [...kept.slice(0, MAX_WORDS / 2), ...kept.slice(-MAX_WORDS / 2)] : kept;
}
