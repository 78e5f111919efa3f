import { Lexer, type MarkedToken, type Token } from "marked";

const MAX_SENTENCE_LENGTH = 250;
const DISPLAY_MATHS = /\$\$[^]*?(\$\$|$)|\\\[[^]*?(\\\]|$)/g;
/** A full stop after a title or an initial ends no sentence. */
const ENDS_IN_TITLE = /(^|\s)(Dr|Mr|Mrs|Ms|Prof|St|vs|e\.g|i\.e|\p{Lu})\.\s*$/u;
const CITATION = /\s?[[【]\^?\d{1,3}([,，]\s?\d{1,3})*[\]】]/g;

const spoken = (tokens: Token[] = []): string => tokens.map((token) => wordsOf(token as MarkedToken)).join("");

/** A line break ends a sentence, so each block gets one. */
function wordsOf(token: MarkedToken): string {
  switch (token.type) {
    case "code":
    case "hr":
    case "space":
    case "br":
      return "\n";
    case "image":
    case "def":
    case "del":
    case "checkbox":
      return "";
    case "list":
      return token.items.map((item) => `${spoken(item.tokens)}\n`).join("");
    case "table":
      return [token.header, ...token.rows]
        .map((row) => `${row.map((cell) => spoken(cell.tokens)).join(", ")}\n`)
        .join("");
    case "heading":
    case "paragraph":
    case "blockquote":
      return `${spoken(token.tokens)}\n`;
    case "link":
      return token.text === token.href ? (URL.parse(token.href)?.hostname ?? "") : spoken(token.tokens);
    default:
      return "tokens" in token && token.tokens ? spoken(token.tokens) : token.text.replace(/\n/g, " ");
  }
}

/** Browsers fall silent in a long utterance, so a long sentence is cut at its spaces. */
function inPieces(sentence: string): string[] {
  return sentence.match(new RegExp(`[^]{1,${MAX_SENTENCE_LENGTH}}(?=\\s|$)|[^]{${MAX_SENTENCE_LENGTH}}`, "gu")) ?? [];
}

const segmenter = new Intl.Segmenter(undefined, { granularity: "sentence" });

function sentencesOf(line: string): string[] {
  const sentences: string[] = [];
  for (const { segment } of segmenter.segment(line)) {
    const start = ENDS_IN_TITLE.test(sentences.at(-1) ?? "") ? sentences.pop() : "";
    sentences.push(start + segment);
  }
  return sentences;
}

/** A reply's sentences as they are read aloud: without blocks of code, displayed formulas, citations and markup. */
export function spokenSentences(markdown: string): string[] {
  const tokens = Lexer.lex(markdown).flatMap((token) =>
    token.type === "paragraph" ? Lexer.lex(token.raw.replace(DISPLAY_MATHS, "\n\n")) : token,
  );
  const lines = spoken(tokens)
    .replace(CITATION, "")
    .replace(/\*\*|__/g, "")
    .split("\n");
  return lines
    .flatMap(sentencesOf)
    .flatMap((sentence) => inPieces(sentence.trim()))
    .map((sentence) => sentence.trim())
    .filter((sentence) => /[\p{L}\p{N}]/u.test(sentence));
}
