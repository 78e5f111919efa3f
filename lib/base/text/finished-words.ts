const LONGEST_WORD = 200;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

let segmenter: Intl.Segmenter | undefined;

/** Splits text into words, for scripts without spaces. The segmenter is created lazily: its dictionary loads slowly. */
export function segmentsOf(text: string): Intl.Segments {
  segmenter ??= new Intl.Segmenter("zh", { granularity: "word" });
  return segmenter.segment(text);
}

/** A growing text without its last word, which may not be finished. What is too long to be a word is not held back. */
export function finishedWords(text: string): string {
  let start = text.length;
  while (start > 0 && !/\s/.test(text.charAt(start - 1))) start--;
  const tail = text.slice(start);
  if (!UNSPACED.test(tail)) return tail.length > LONGEST_WORD ? text : text.slice(0, start);
  return text.slice(0, start + (segmentsOf(tail).containing(tail.length - 1)?.index ?? 0));
}
