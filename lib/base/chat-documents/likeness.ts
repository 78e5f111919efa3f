const MIN_LIKENESS = 0.5;
const MIN_SHARE_OF_LENGTH = 0.6;
const OMISSION = /^[ \t]*(\/\/|#|\/\*|\{\/\*|<!--|--) ?(\.\.\.|…|(the )?rest of)/im;

/** Each word with the one before it. */
export function pairsOf(content: string): Set<string> {
  const words = content.match(/\w+|[^\s\p{P}\p{S}]/gu) ?? [];
  return new Set(words.map((word, index) => `${words[index - 1]} ${word}`));
}

/** From MIN_LIKENESS to 1, or 0 for texts that are too unlike to be versions of each other. */
export function likenessOf(first: Set<string>, second: Set<string>): number {
  const likeness = (2 * [...first].filter((pair) => second.has(pair)).length) / (first.size + second.size);
  return likeness >= MIN_LIKENESS ? likeness : 0;
}

/** Whether a text has a comment such as "// ... the rest as before", which the whole has not. */
export const omitsPartOf = (text: string, whole: string): boolean => OMISSION.test(text) && !OMISSION.test(whole);

/** Whether a text may show only a part of a document, and so must not replace it. */
export const mayBeExcerpt = (text: string, whole: string): boolean =>
  text.length < whole.length * MIN_SHARE_OF_LENGTH || omitsPartOf(text, whole);
