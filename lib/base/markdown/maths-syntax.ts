import type { MarkedExtension, Tokens } from "marked";
import { escapeHtml } from "./escape-html";

const BLOCK = /^ {0,3}(?:\$\$((?:(?!\$\$)[^`]){1,5000})\$\$|\\\[((?:(?!\\\])[^`]){1,5000})\\\])[ \t]*(?:\n+|$)/;
const BLOCK_OPENER = /\n {0,3}(?:\$\$|\\\[)/;
const INLINE =
  /^(?:\$\$((?:\\[^]|[^`$\\]){1,5000})\$\$|\\\[([^`]{1,5000}?)\\\]|\\\(([^`]{1,2000}?)\\\)|\$((?:\\.|[^\\$`\n]){1,1000})\$(?!\d))/;

interface Formula {
  raw: string;
  source: string;
  display: boolean;
}

/** The formula at the start of `text`, if it is one rather than a price, a shell variable or an escaped bracket. */
export function formulaAt(text: string): Formula | undefined {
  const [raw, dollars, brackets, parentheses, single] = INLINE.exec(text) ?? [];
  if (!raw) return undefined;
  const isPriceOrVariable = single !== undefined && !isFormula(single, text.charAt(raw.length));
  const isEscapedBracket = brackets !== undefined && !/[\\^_=+<>]|^\s/.test(brackets);
  if (isPriceOrVariable || isEscapedBracket) return undefined;
  const source = (dollars ?? brackets ?? parentheses ?? single ?? "").trim();
  return source ? { raw, source, display: (dollars ?? brackets) !== undefined } : undefined;
}

/** Whether the text between two single dollar signs is a formula. `next` is the character after the closing sign. */
function isFormula(inside: string, next: string): boolean {
  const spaceBefore = /^\s/.test(inside);
  const spaceAfter = /\s$/.test(inside);
  if (spaceBefore !== spaceAfter) return false;
  if (inside.startsWith("env:")) return false;
  if (/\\[a-zA-Z]/.test(inside)) return true;
  if (/\*\*|^\*|[\u3000-\u9fff\uff00-\uffef]|^[\d.,]+\s+\p{L}{2}|^[,;)/]/u.test(inside)) return false;
  if (spaceBefore) return /[\^_=<>]|^\s+\p{L}(\(.+\))?\s+$/u.test(inside);
  // The second dollar sign may open another shell variable, as in $HOME/$USER or $foo$bar.
  const mayOpenVariable = /[a-zA-Z{(]/.test(next);
  if (!mayOpenVariable) return true;
  const endsInSeparator = /\W$/.test(inside.replace(/[})\]|']$/, "x"));
  const isVariableName = /^(\w{3,}|\{\w+\})$/.test(inside);
  return !endsInSeparator && !isVariableName;
}

function blockAt(text: string): Formula | undefined {
  const [raw, dollars, brackets] = BLOCK.exec(text) ?? [];
  const source = (dollars ?? brackets)?.trim();
  const isCitation = brackets !== undefined && /^[\d\s,]+$/.test(brackets);
  return raw && source && !isCitation ? { raw, source, display: true } : undefined;
}

/** Where a display formula begins on a later line of the paragraph that `text` starts with. */
function nextBlock(text: string): number | undefined {
  const end = text.indexOf("\n\n");
  const index = (end === -1 ? text : text.slice(0, end)).search(BLOCK_OPENER);
  return index !== -1 && blockAt(text.slice(index + 1)) ? index + 1 : undefined;
}

/** The source stays visible, as text, until KaTeX has loaded. */
function placeholder(tag: string, { source, display }: Tokens.Generic): string {
  return `<${tag} class="formula${display ? " display" : ""}" dir="ltr">${escapeHtml(source as string)}</${tag}>`;
}

export const mathsSyntax: MarkedExtension = {
  extensions: [
    {
      name: "blockFormula",
      level: "block",
      start: nextBlock,
      tokenizer(text) {
        const formula = blockAt(text);
        return formula && { type: "blockFormula", ...formula };
      },
      renderer: (token) => placeholder("div", token),
    },
    {
      name: "formula",
      level: "inline",
      start: (text) => (text.includes("$") ? text.indexOf("$") : undefined),
      tokenizer(text) {
        const formula = text[0] === "$" || text[0] === "\\" ? formulaAt(text) : undefined;
        return formula && { type: "formula", ...formula };
      },
      renderer: (token) => placeholder("span", token),
    },
  ],
  // A line of "=" inside a formula must not turn the text above it into a heading. Returning false falls back to
  // marked's own tokenizer.
  tokenizer: { lheading: (text) => (nextBlock(text) === undefined ? false : undefined) },
  hooks: {
    // Stars and underscores inside a formula are not emphasis.
    emStrongMask: (text) =>
      text.replace(/\$\$[^$]{1,1000}\$\$|\$[^$\n]{1,1000}\$/g, (match) =>
        formulaAt(match) ? `[${"a".repeat(match.length - 2)}]` : match,
      ),
  },
};
