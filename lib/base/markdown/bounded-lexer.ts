import { Lexer, type Marked, type Token } from "marked";

const BASE_MS = 500;
const CHARACTERS_PER_MS = 1000;
const SHORT_LENGTH = 2000;

const MAX_BRACKETS = 10_000;

/** The clock is read between tokens, and marked searches a whole paragraph for links before its first. */
class WaryLexer extends Lexer {
  override inlineTokens(text: string, tokens?: Token[]): Token[] {
    if (text.length > MAX_BRACKETS && text.split("[", MAX_BRACKETS + 1).length > MAX_BRACKETS)
      throw new RangeError("This paragraph has too many brackets.");
    return super.inlineTokens(text, tokens);
  }
}

const verbatim = (text: string): Token[] => [{ type: "code", raw: text, text }];

/**
 * A lexer that shows as it is whatever it cannot read in time. Thousands of brackets take marked quadratic time, and
 * thousands of nested quotes overflow the stack.
 */
export function boundedLexer(marked: Marked): (text: string) => Token[] {
  let deadline = Infinity;
  /** Most of the last text that failed, so that a reply which goes on growing is not tried again at every paint. */
  let failed: string | undefined;
  function tokenizer(): undefined {
    if (performance.now() > deadline) throw new RangeError("This Markdown takes too long.");
  }
  marked.use({
    extensions: (["block", "inline"] as const).map((level) => ({ name: `${level}Clock`, level, tokenizer })),
  });
  function attempt(text: string): Token[] | undefined {
    deadline = performance.now() + BASE_MS + text.length / CHARACTERS_PER_MS;
    try {
      return new WaryLexer(marked.defaults).lex(text);
    } catch {
      return undefined;
    }
  }
  return (text) => {
    if (failed && text.includes(failed)) return verbatim(text);
    const tokens = attempt(text);
    if (tokens) return tokens;
    // A short text was held up by something else, such as a sleeping machine or patterns that were not yet compiled.
    if (text.length <= SHORT_LENGTH) return attempt(text) ?? verbatim(text);
    failed = text.slice(0, -200);
    return verbatim(text);
  };
}
