const TAIL_LENGTH = 120;
const SENTENCE_END = /[.!?](?=\s)|[。！？\n]/;

/**
 * A small model may repeat one passage until it runs out of tokens. If the end of `text` has come twice before, at even
 * distances, this returns the text with that passage once.
 */
export function beforeLoop(text: string): string | undefined {
  const tail = text.slice(-TAIL_LENGTH);
  const last = text.length - TAIL_LENGTH;
  const period = last - text.lastIndexOf(tail, last - 1);
  if (last <= 0 || period > last) return undefined;
  let repeatsFrom = text.length;
  while (repeatsFrom > period && text[repeatsFrom - 1] === text[repeatsFrom - 1 - period]) repeatsFrom--;
  if (text.length - repeatsFrom < period + TAIL_LENGTH) return undefined;
  const restOfSentence = text.slice(repeatsFrom, repeatsFrom + period).search(SENTENCE_END) + 1;
  return text.slice(0, repeatsFrom + restOfSentence).trim();
}
