import { stemmer } from "stemmer";
import { segmentsOf } from "@/lib/base/text/finished-words";
import { fold } from "@/lib/content/message-search/fold";
import { UNSPACED_SCRIPTS, WORD_CHARACTER } from "@/lib/content/message-search/tokens";
import { COMMON_WORDS, EVERYDAY_WORDS } from "./common-words";
import { rootOf } from "./roots";

/** A word of a question, prepared for keyword search. */
export interface Word {
  /** A text contains the word if it contains all of these index terms. */
  terms: string[];
  /** A text that has this term contains another form of the word. */
  root?: string;
  /** How much of the question the word makes up: 1 normally, and less for a weak word. */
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
const ACCENTED = /(?<![\p{L}\p{N}])[a-z]*[\u00df-\u024f\u1e00-\u1eff]\p{sc=Latin}{0,40}/gu;
const MAX_WORD_LENGTH = 40;
const MAX_QUESTION_LENGTH = 2000;
const MAX_WORDS = 20;
const MAX_CACHED = 50_000;

const forms = new Map<string, string[]>();

/** A word's English stem, which is the word itself in other alphabets, and its root if it has one. */
function formsOf(given: string): string[] {
  let found = forms.get(given);
  if (found) return found;
  // Copy the string: a substring would keep the whole text that it was cut from in memory.
  const word = Buffer.from(given).toString();
  const stem = /^[a-z]+$/.test(word) ? stemmer(word) : word;
  const root = rootOf(stem);
  found = root ? [stem, root] : [stem];
  if (forms.size >= MAX_CACHED) forms.clear();
  forms.set(word, found);
  return found;
}

/** Words with their accents, which in some languages are all that tells two words apart. */
export const spellingsOf = (text: string): string[] =>
  Array.from(text.normalize().toLowerCase().matchAll(ACCENTED), ([word]) => `=${word}`);

const pairsOf = (characters: string[]): string[] =>
  characters.slice(1).map((character, index) => `${characters[index]}${character}`);

/**
 * A text's terms, with repeats: stems, roots and accented spellings, and characters and their pairs in scripts without
 * spaces. Stored indexes depend on this: a change needs a migration that builds them anew.
 */
export function termsOf(text: string): string[] {
  const folded = fold(text);
  // Index hyphenated words joined too, so that "wifi" finds Wi-Fi, and a word split by a line break is found.
  const terms = spellingsOf(text);
  for (const [, start, end] of folded.matchAll(HYPHENATED)) terms.push(...formsOf(`${start}${end}`));
  for (const [run, word] of folded.matchAll(RUN)) {
    if (word) terms.push(...formsOf(word.slice(0, MAX_WORD_LENGTH)));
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
  }
  return words;
}

export const endsOf = <Item>(items: Item[], most: number): Item[] =>
  items.length > most ? [...items.slice(0, most / 2), ...items.slice(-most / 2)] : items;

export function shortened(question: string): string {
  const half = MAX_QUESTION_LENGTH / 2;
  return question.length > MAX_QUESTION_LENGTH ? `${question.slice(0, half)} ${question.slice(-half)}` : question;
}

/** The words of a question that are worth searching for. For a long question, only its first and last words. */
export function wordsOf(question: string): Word[] {
  const read = shortened(question);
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
    const [stem = word, root] = formsOf(word.slice(0, MAX_WORD_LENGTH));
    return isCommon ? [] : { ...weighed(stem, [stem]), root };
  });
  const words = [...new Map(all.map((word) => [word.terms.join(), word])).values()];
  return endsOf(words, MAX_WORDS);
}
