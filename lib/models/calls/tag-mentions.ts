/** The text on both sides of a think tag. */
export interface Surroundings {
  /** The end of the line before the tag. */
  before: string;
  /** The next `LOOKAHEAD` characters, or fewer at the end of the reply. */
  after: string;
}

export const LOOKAHEAD = 2;

const UNSPACED_LETTER = "[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}\\p{sc=Thai}]";
const ENDS_IN_UNSPACED = new RegExp(`${UNSPACED_LETTER} ?$`, "u");
const STARTS_UNSPACED = new RegExp(`^ ?${UNSPACED_LETTER}`, "u");
const ENDS_SENTENCE = /[.!?。！？]\s*$/;
const ENDS_IN_QUOTE = /(^|\s)["']$|[(“‘「（]$/;
const SENTENCE_GOES_ON = /^( \p{Ll}|[,;:)，。、；：）”’」]|\.(\s|$))/u;

/** Whether an opening tag, in an answer that has begun, is a word of that answer. */
export function mentionsOpening({ before, after }: Surroundings, atLineStart: boolean): boolean {
  if (atLineStart) return SENTENCE_GOES_ON.test(after) || (/\S/.test(before) && STARTS_UNSPACED.test(after));
  if (ENDS_IN_UNSPACED.test(before) || ENDS_IN_QUOTE.test(before)) return true;
  return STARTS_UNSPACED.test(after) ? !ENDS_SENTENCE.test(before) : !/^[\p{L}\p{N}<\n]/u.test(after);
}

/** Whether a closing tag that had no opening one is a word of the answer, rather than the end of a thought. */
export function mentionsClosing({ before, after }: Surroundings): boolean {
  if (!/\S/.test(before)) return false;
  if (SENTENCE_GOES_ON.test(after) || ENDS_IN_QUOTE.test(before)) return true;
  if (ENDS_SENTENCE.test(before)) return false;
  if (ENDS_IN_UNSPACED.test(before) && STARTS_UNSPACED.test(after)) return true;
  return before.endsWith(" ") && !/^[\p{L}\p{N}]/u.test(after);
}
