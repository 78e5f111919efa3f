/**
 * Estimates a text's tokens without a tokeniser, a little too high for most models. One token is 3.5 ASCII characters,
 * two characters of other alphabets, or one Chinese character.
 */
export function estimateTokens(text: string): number {
  let tokens = 0;
  for (let index = 0; index < text.length; index++) tokens += costOf(text.charCodeAt(index));
  return Math.ceil(tokens);
}

/** The start of a text, up to about this many tokens. */
export function cutToTokens(text: string, tokens: number): string {
  let end = 0;
  let left = Math.floor(tokens);
  for (; end < text.length; end++) {
    left -= costOf(text.charCodeAt(end));
    const fits = left >= 0;
    if (!fits) break;
  }
  return end === text.length ? text : text.slice(0, end).replace(/[\ud800-\udbff]$/, "");
}

function costOf(code: number): number {
  if (code < 0x80) return 1 / 3.5;
  return code < 0x2e80 ? 0.5 : 1;
}
