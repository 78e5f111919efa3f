// Languages inflect at a word's end, so its start finds its other forms. That needs no knowledge of the language.

const ROOT_LENGTH = 5;
const SEMITIC_ROOT_LENGTH = 4;
const LETTERS = /^[\p{L}\p{M}]{3,}$/u;
const ARABIC_SPELLINGS: Record<string, string> = { ٱ: "ا", ى: "ي", ی: "ي", ة: "ه", ک: "ك", ـ: "" };

/** Arabic and Hebrew join the article, "and" and some prepositions to the next word. */
function semiticRoot(word: string): string {
  return word
    .replace(/[ٱىیةکـ]/g, (letter) => ARABIC_SPELLINGS[letter] ?? letter)
    .replace(/^(?:[وف]?(?:[بك]?ال|لل)|و|[והבלמש]{1,2})(?=...)/, "")
    .replace(/(?<=...)(?:ها|ان|ات|ون|ين|يه|هم|ه|ي|ا|ים|ות|ה)$/, "")
    .slice(0, SEMITIC_ROOT_LENGTH);
}

/** The index term that a folded word shares with its other forms. Undefined for a number, a code or a short word. */
export function rootOf(word: string): string | undefined {
  if (!LETTERS.test(word)) return undefined;
  if (/^[\p{sc=Arabic}\p{sc=Hebrew}]/u.test(word)) return `~${semiticRoot(word)}`;
  // In a short word, the ending begins before the cut.
  const bare = word.replace(/(?<=...)(?:(?:[аеиоуыэюяьіє][мх]?|ов)+|[αεηιουω]+[σν]?|[\u093e-\u094c\u0902]+)$/, "");
  return `~${bare.slice(0, ROOT_LENGTH)}`;
}
