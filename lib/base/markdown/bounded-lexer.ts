import { Lexer, type Marked, type Token } from "marked";

const BASE_MS = 500;
const CHARACTERS_PER_MS = 1000;
const SHORT_LENGTH = 2000;

const MAX_BRACKETS = 10_000;

/**
 * The deadline is checked only between tokens, but marked scans a whole paragraph for links before its first token. A
 * paragraph with too many brackets is therefore refused up front.
 */
class BracketLimitedLexer extends Lexer {
  override inlineTokens(text: string, tokens?: Token[]): Token[] {
    if (text.length > MAX_BRACKETS && text.split("[", MAX_BRACKETS + 1).length > MAX_BRACKETS)
      throw new RangeError("This paragraph has too many brackets.");
    return super.inlineTokens(text, tokens);
  }
}

const verbatim = (text: string): Token[] => [{ type: "code", raw: text, text }];

/**
 * A lexer that falls back to one code block for text that it cannot parse in time. Thousands of brackets take marked
 * quadratic time, and thousands of nested quotes overflow the stack.
 */
export function boundedLexer(marked: Marked): (text: string) => Token[] {
  let deadline = Infinity;
  /** The last text that failed, minus its tail, so that a reply that is still growing is not retried at every paint. */
  let failed: string | undefined;
  // Matches nothing. marked calls it before each token, which makes it the place to check the deadline.
  function tokenizer(): undefined {
    if (performance.now() > deadline) throw new RangeError("This Markdown takes too long.");
  }
  marked.use({
    extensions: (["block", "inline"] as const).map((level) => ({ name: `${level}Clock`, level, tokenizer })),
  });
  function attempt(text: string): Token[] | undefined {
    deadline = performance.now() + BASE_MS + text.length / CHARACTERS_PER_MS;
    try {
      return new BracketLimitedLexer(marked.defaults).lex(text);
    } catch {
      return undefined;
    }
  }
  return (text) => {
    if (failed && text.includes(failed)) return verbatim(text);
    const tokens = attempt(text);
    if (tokens) return tokens;
    // A short text can only have timed out for another reason, such as a suspended machine or regular expressions that
    // were not compiled yet, so try once more.
    if (text.length <= SHORT_LENGTH) return attempt(text) ?? verbatim(text);
    failed = text.slice(0, -200);
    return verbatim(text);
  };
}
