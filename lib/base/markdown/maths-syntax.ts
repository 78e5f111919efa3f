import type { MarkedExtension, Tokens } from "marked";
import { escapeHtml } from "./escape-html";

const BLOCK = /^ {0,3}(?:\$\$((?:(?!\$\$)[^`]){1,5000})\$\$|\\\[((?:(?!\\\])[^`]){1,5000})\\\])[ \t]*(?:\n+|$)/;
const BLOCK_OPENER = /\n {0,3}(?:\$\$|\\\[|\\begin\{)/;
/** The environments of LaTeX that are formulas. Models often write them without dollar signs. */
export const MATHS_ENVIRONMENT = /(?:align(?:at|ed)?|equation|gather(?:ed)?|[dr]?cases|[pbBvV]?matrix|array|split)\*?/;
const ENVIRONMENT = new RegExp(String.raw`^\\begin\{(${MATHS_ENVIRONMENT.source})\}[^\x60]{1,5000}?\\end\{\1\}`);
const BOXED = "\\boxed{";
const MAX_BOXED_LENGTH = 1000;
const INLINE =
  /^(?:\$\$((?:\\[^]|[^`$\\]){1,5000})\$\$|\\\[([^`]{1,5000}?)\\\]|\\\(([^`]{1,2000}?)\\\)|\$((?:\\.|[^\\$`\n]){1,1000})\$(?!\d))/;

interface Formula {
  raw: string;
  source: string;
  display: boolean;
}

/** An environment or a \boxed{…} at the start of `text`, which need no delimiters. */
function bareFormulaAt(text: string): Formula | undefined {
  const environment = ENVIRONMENT.exec(text)?.[0];
  if (environment) return { raw: environment, source: environment, display: true };
  if (!text.startsWith(BOXED)) return undefined;
  let depth = 0;
  for (const { 0: mark, index } of text.slice(0, MAX_BOXED_LENGTH).matchAll(/\\.|[{}]/g)) {
    if (mark === "{") depth++;
    if (mark !== "}" || --depth > 0) continue;
    const raw = text.slice(0, index + 1);
    return { raw, source: raw, display: false };
  }
  return undefined;
}

/** The formula at the start of `text`, if it is one rather than a price, a shell variable or an escaped bracket. */
export function formulaAt(text: string): Formula | undefined {
  const [raw, dollars, brackets, parentheses, single] = INLINE.exec(text) ?? [];
  if (!raw) return bareFormulaAt(text);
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

function environmentBlockAt(text: string): Formula | undefined {
  const indent = /^ {0,3}(?=\\begin)/.exec(text)?.[0];
  const formula = indent === undefined ? undefined : bareFormulaAt(text.slice(indent.length));
  const lineEnd = formula && /^[ \t]*(?:\n+|$)/.exec(text.slice(`${indent}${formula.raw}`.length))?.[0];
  return formula && lineEnd !== undefined ? { ...formula, raw: `${indent}${formula.raw}${lineEnd}` } : undefined;
}

function blockAt(text: string): Formula | undefined {
  const [raw, dollars, brackets] = BLOCK.exec(text) ?? [];
  const source = (dollars ?? brackets)?.trim();
  const isCitation = brackets !== undefined && /^[\d\s,]+$/.test(brackets);
  return raw && source && !isCitation ? { raw, source, display: true } : environmentBlockAt(text);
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
