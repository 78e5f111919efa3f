/**
 * A guess at a text's tokens that suits no one tokeniser and errs a little high for most: 3.5 ASCII characters, two of
 * other alphabets, or one Chinese character to a token.
 */
export function estimateTokens(text: string): number {
  let tokens = 0;
  for (let index = 0; index < text.length; index++) tokens += costOf(text.charCodeAt(index));
  return Math.ceil(tokens);
}

/** The start of a text, up to about this many tokens. */
export function cutToTokens(text: string, tokens: number): string {
  let end = 0;
  for (let left = Math.floor(tokens); end < text.length && (left -= costOf(text.charCodeAt(end))) >= 0;) end++;
  return end === text.length ? text : text.slice(0, end).replace(/[\ud800-\udbff]$/, "");
}

function costOf(code: number): number {
  return code < 0x80 ? 1 / 3.5 : code < 0x2e80 ? 0.5 : 1;
}
