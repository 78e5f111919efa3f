import { stemmer } from "stemmer";
import { segmentsOf } from "@/lib/base/text/finished-words";
import { fold } from "@/lib/content/message-search/fold";
import { UNSPACED_SCRIPTS, WORD_CHARACTER } from "@/lib/content/message-search/tokens";
import { COMMON_WORDS, EVERYDAY_WORDS } from "./common-words";

/** A word of a question. A text has it if it has all its terms. `weight` is how much of the question it makes up. */
export interface Word {
  terms: string[];
  weight: number;
  /** Another reading of a word that is listed already, so it does not make the question longer. */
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
const MAX_REMEMBERED = 50_000;

const stems = new Map<string, string>();

function stemOf(word: string): string {
  let stem = stems.get(word);
  if (stem !== undefined) return stem;
  stem = /^[a-z]+$/.test(word) ? stemmer(word) : word;
  if (stems.size >= MAX_REMEMBERED) stems.clear();
  // A copy, or the map would hold on to the whole text that the word was cut from.
  stems.set(Buffer.from(word).toString(), Buffer.from(stem).toString());
  return stem;
}

const pairsOf = (signs: string[]): string[] => signs.slice(1).map((sign, index) => `${signs[index]}${sign}`);

/**
 * A text's terms, with repeats: English stems, and characters and their pairs in scripts without spaces. Stored indexes
 * depend on this: a change needs a migration that builds them anew.
 */
export function termsOf(text: string): string[] {
  const folded = fold(text);
  // Wi-Fi is also wifi, and a word that a line break has split is whole again.
  const terms = Array.from(folded.matchAll(HYPHENATED), ([, start, end]) => stemOf(`${start}${end}`));
  for (const [run, word] of folded.matchAll(RUN)) {
    if (word) terms.push(stemOf(word.slice(0, MAX_WORD_LENGTH)));
    else {
      const signs = [...run.replaceAll("\n", "")];
      for (const term of [...signs, ...pairsOf(signs)]) terms.push(term);
    }
  }
  return terms;
}

const SLIGHT = 0.4;

const weighed = (word: string, terms: string[]): Word => ({ terms, weight: EVERYDAY_WORDS.has(word) ? SLIGHT : 1 });
const wordOf = (signs: string[]): Word =>
  signs.length > 1 ? weighed(signs.join(""), pairsOf(signs)) : { terms: signs, weight: SLIGHT };

function unspacedWords(run: string): Word[] {
  const words: Word[] = [];
  let last = "";
  for (const { segment } of segmentsOf(run)) {
    const signs = [...segment];
    const isKept = !COMMON_WORDS.has(segment) && !signs.every((sign) => PARTICLES.has(sign));
    if (isKept) words.push(wordOf(signs));
    // The dictionary also takes 能借 or 几本书 for one word, which a text would put otherwise.
    const core = signs.slice(
      signs.findIndex((sign) => !PARTICLES.has(sign)),
      signs.findLastIndex((sign) => !PARTICLES.has(sign)) + 1,
    );
    if (isKept && core.length < signs.length) words.push({ ...wordOf(core), isSpare: true });
    // The dictionary cuts up a word that it does not know, so two neighbours count for more where they stand together.
    if (isKept && last) words.push({ terms: [last + signs[0]], weight: 0 });
    last = isKept ? (signs.at(-1) ?? "") : "";
  }
  return words;
}

/** The words of a question that are worth looking for. Of a long one, those at its start and its end. */
export function wordsOf(question: string): Word[] {
  const half = MAX_QUESTION_LENGTH / 2;
  const read = question.length > MAX_QUESTION_LENGTH ? `${question.slice(0, half)} ${question.slice(-half)}` : question;
  const capitals: string[] = (/[a-z]/.test(read) && read.match(/\b[A-Z]{2,4}\b/g)) || [];
  const all = [
    ...fold(read)
      .replace(/'\p{L}{1,2}\b/gu, "")
      .matchAll(RUN),
  ].flatMap(([run, word]) => {
    if (!word) return unspacedWords(run.replaceAll("\n", ""));
    // In capitals, IT and US are names.
    const isCommon = /^[a-z]$/.test(word) || (COMMON_WORDS.has(word) && !capitals.includes(word.toUpperCase()));
    const stem = stemOf(word.slice(0, MAX_WORD_LENGTH));
    return isCommon ? [] : weighed(stem, [stem]);
  });
  const words = [...new Map(all.map((word) => [word.terms.join(), word])).values()];
  const kept = words.length > MAX_WORDS ? words.filter(({ weight }) => weight > 0) : words;
  return kept.length > MAX_WORDS ? [...kept.slice(0, MAX_WORDS / 2), ...kept.slice(-MAX_WORDS / 2)] : kept;
}
