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
  if (
    !raw ||
    (single !== undefined && !isFormula(single, text.charAt(raw.length))) ||
    (brackets !== undefined && !/[\\^_=+<>]|^\s/.test(brackets))
  )
    return undefined;
  const source = (dollars ?? brackets ?? parentheses ?? single ?? "").trim();
  return source ? { raw, source, display: (dollars ?? brackets) !== undefined } : undefined;
}

function isFormula(inside: string, next: string): boolean {
  const spaceBefore = /^\s/.test(inside);
  const spaceAfter = /\s$/.test(inside);
  if (spaceBefore !== spaceAfter) return false;
  if (inside.startsWith("env:")) return false;
  if (/\\[a-zA-Z]/.test(inside)) return true;
  if (/\*\*|^\*|[\u3000-\u9fff\uff00-\uffef]|^[\d.,]+\s+\p{L}{2}|^[,;)/]/u.test(inside)) return false;
  if (spaceBefore) return /[\^_=<>]|^\s+\p{L}(\(.+\))?\s+$/u.test(inside);
  return !(
    /[a-zA-Z{(]/.test(next) &&
    (/\W$/.test(inside.replace(/[})\]|']$/, "x")) || /^(\w{3,}|\{\w+\})$/.test(inside))
  );
}

function blockAt(text: string): Formula | undefined {
  const [raw, dollars, brackets] = BLOCK.exec(text) ?? [];
  const source = (dollars ?? brackets)?.trim();
  return raw && source && !/^[\d\s,]+$/.test(brackets ?? "x") ? { raw, source, display: true } : undefined;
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
  // A line of "=" inside a formula must not turn the text above it into a heading. False means "as usual".
  tokenizer: { lheading: (text) => (nextBlock(text) === undefined ? false : undefined) },
  hooks: {
    // Stars and underscores inside a formula are not emphasis.
    emStrongMask: (text) =>
      text.replace(/\$\$[^$]{1,1000}\$\$|\$[^$\n]{1,1000}\$/g, (match) =>
        formulaAt(match) ? `[${"a".repeat(match.length - 2)}]` : match,
      ),
  },
};
