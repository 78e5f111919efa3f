/**
 * A guess at a text's tokens that suits no one tokeniser and errs a little high for most: 3.5 ASCII characters, two of
 * other alphabets, or one Chinese character to a token.
 */
export function estimateTokens(text: string): number {
  let tokens = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    tokens += code < 0x80 ? 1 / 3.5 : code < 0x2e80 ? 0.5 : 1;
  }
  return Math.ceil(tokens);
}
