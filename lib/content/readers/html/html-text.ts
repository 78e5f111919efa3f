import { Parser } from "htmlparser2";
import { MathMLToLaTeX } from "mathml-to-latex";
import { LeftOut } from "@/lib/base/text/left-out";
import { HtmlStyles } from "./html-styles";

const UNSEEN = new Set(["script", "style", "template", "svg", "noscript", "math", "rp"]);
const EMBEDDED = new Set(["iframe", "object", "embed", "audio", "video"]);
const PARAGRAPHS = /^(p|h[1-6]|title|table|ul|ol|dl|pre|blockquote|figure|section|article|hr)$/;
const LINES = /^(div|br|li|tr|dt|dd|caption|header|footer|main|nav|aside|address|summary|form)$/;

// Without these marks, 10⁶ would read as 106, and a struck-out price as the current price.
const MARKS: Record<string, string> = Object.assign(Object.create(null), {
  sup: "^",
  s: "~~",
  del: "~~",
  strike: "~~",
});
const MAX_SPAN = 200;
/** Layouts set a size of zero on a box and a real one within, by rules that we may not follow. These seldom have such a rule. */
const KEEPS_SIZE = /^(b|i|u|em|strong)$/;

interface Table {
  column: number;
  /** For each column, how many more rows a cell from above covers. */
  spans: number[];
  /** How many columns the open cell covers. */
  width: number;
}

const spanOf = (given: string | undefined): number => Math.min(MAX_SPAN, Math.max(1, Math.floor(Number(given)) || 1));

/** Returns an empty cell for each column that a merged cell from above covers, so that values stay in their columns. */
function placeCell(table: Table, width: number, height: number): string {
  const start = table.column;
  while (table.spans[table.column]) {
    (table.spans[table.column] as number)--;
    table.column++;
  }
  const covered = table.column - start;
  for (let count = 0; count < width; count++) table.spans[table.column++] = height - 1;
  table.width = width;
  return " |".repeat(covered);
}

function latexOf(mathml: string): string {
  try {
    return `$${MathMLToLaTeX.convert(mathml)}$`;
  } catch {
    return mathml.replace(/<[^<>]*>/g, " ").trim();
  }
}

/** What a form's control shows. */
function controlText({ type = "text", checked, value = "" }: Record<string, string | undefined>): string {
  if (/^(checkbox|radio)$/i.test(type)) return checked === undefined ? "☐" : "☒";
  return /^(hidden|password|submit|button|reset|image)$/i.test(type) ? "" : value;
}

/** Converts HTML to text with Markdown headings, lists and table rows. Uses parser events, so no DOM is built. */
export function htmlText(html: string, leftOut = new LeftOut(), styles = new HtmlStyles()): string {
  const pieces: string[] = [];
  /** For each open list: the number of its last item, or -1 if it has bullets. */
  const lists: number[] = [];
  /** For each open element, the mark that it has put before its text. */
  const marks: (string | undefined)[] = [];
  /** For each open element, whether its own text is too small to be seen. */
  const tiny: boolean[] = [];
  /** The outermost open element whose text is not written. */
  let unseen: { name: string; depth: number; start: number; text: string } | undefined;
  let inCell = 0;
  let inPre = 0;
  let pendingBreaks = 0;
  let pendingPrefix = "";
  let pendingSpace = false;
  const tables: Table[] = [];
  let link: { href: string; from: number } | undefined;

  function gap(): string {
    if (pieces.length === 0) return "";
    if (pendingBreaks > 0) return "\n".repeat(pendingBreaks);
    return pendingSpace ? " " : "";
  }
  function write(text: string): void {
    pieces.push(gap() + pendingPrefix + text);
    pendingBreaks = 0;
    pendingPrefix = "";
    pendingSpace = false;
  }
  function breakAround(name: string): void {
    const needsBlankLine = PARAGRAPHS.test(name) && lists.length === 0;
    const needsNewLine = PARAGRAPHS.test(name) || LINES.test(name);
    const wanted = needsBlankLine ? 2 : Number(needsNewLine);
    if (inCell > 0) pendingSpace ||= wanted > 0;
    else pendingBreaks = Math.max(pendingBreaks, wanted);
  }

  function endUnseen({ name, start, text }: NonNullable<typeof unseen>): void {
    if (name === "style") styles.add(text);
    else if (name === "math") write(latexOf(html.slice(start, parser.endIndex + 1)));
    else if (name === "svg" && text.trim()) leftOut.count("pictures");
    else if (!UNSEEN.has(name) && text.trim()) leftOut.count("hiddenText");
  }

  const parser: Parser = new Parser({
    onopentag(name, attributes) {
      const { href = "", alt, start, colspan, rowspan } = attributes;
      const looks = styles.looksOf(name, attributes);
      if (UNSEEN.has(name) || looks.isHidden)
        unseen ??= { name, depth: marks.length, start: parser.startIndex, text: "" };
      const mark = MARKS[name] ?? (looks.isRaised ? "^" : undefined) ?? (looks.isStruck ? "~~" : undefined);
      marks.push(mark);
      tiny.push(looks.isTiny ?? (tiny.at(-1) === true && KEEPS_SIZE.test(name) && !attributes.class));
      if (unseen) return;
      const table = tables.at(-1);
      breakAround(name);
      if (/^h[1-6]$/.test(name) && !inCell) pendingPrefix = `${"#".repeat(Number(name[1]))} `;
      else if (name === "ul" || name === "ol") lists.push(name === "ul" ? -1 : (Number(start) || 1) - 1);
      else if (name === "li") {
        const isNumbered = (lists.at(-1) ?? -1) >= 0;
        if (isNumbered) (lists[lists.length - 1] as number)++;
        const marker = isNumbered ? `${lists.at(-1)}.` : "-";
        const indent = "  ".repeat(Math.min(10, Math.max(0, lists.length - 1)));
        pendingPrefix = `${indent}${marker} `;
      } else if (name === "table") tables.push({ column: 0, spans: [], width: 1 });
      else if (name === "tr") {
        write("|");
        // Count down the row spans to the right of the previous row's last cell, which `placeCell` never reached.
        if (table) {
          table.spans = table.spans.map((rows, index) => (index >= table.column && rows > 0 ? rows - 1 : rows));
          table.column = 0;
        }
      } else if (name === "td" || name === "th") {
        if (table) pieces.push(placeCell(table, spanOf(colspan), spanOf(rowspan)));
        inCell = inCell + 1;
        pendingSpace = true;
      } else if (name === "rt") pieces.push("(");
      else if (name === "input" && controlText(attributes)) write(controlText(attributes));
      else if (EMBEDDED.has(name)) leftOut.count("objects");
      else if (name === "pre") {
        write("```\n");
        inPre++;
      } else if (name === "a" && /^https?:/i.test(href)) link = { href, from: pieces.length };
      else if (name === "img" && alt?.trim()) write(`[Image: ${alt.trim()}]`);
      if (name === "img" && attributes.width !== "1") leftOut.count("pictures");
      pendingPrefix += mark ?? "";
    },
    ontext(text) {
      if (unseen) return void (unseen.text += text);
      if (tiny.at(-1) && text.trim()) return leftOut.count("hiddenText");
      if (inPre > 0) return void pieces.push(text);
      const words = text.replace(/\s+/g, " ");
      pendingSpace ||= words.startsWith(" ");
      if (words.trim()) write(words.trim());
      pendingSpace ||= words.endsWith(" ");
    },
    onclosetag(name) {
      const mark = marks.pop();
      tiny.pop();
      if (unseen) {
        if (marks.length > unseen.depth) return;
        endUnseen(unseen);
        unseen = undefined;
        return;
      }
      if (mark && pendingPrefix.endsWith(mark)) pendingPrefix = pendingPrefix.slice(0, -mark.length);
      else if (mark === "~~") pieces.push(mark);
      if (name === "ul" || name === "ol") lists.pop();
      else if (name === "td" || name === "th") {
        inCell = inCell - 1;
        pendingSpace = false;
        pieces.push(" |".repeat(tables.at(-1)?.width ?? 1));
      } else if (name === "table") tables.pop();
      else if (name === "rt") pieces.push(")");
      else if (name === "pre") {
        inPre = inPre - 1;
        pieces.push("\n```");
      } else if (name === "a" && link) {
        if (pieces.length > link.from && pieces.at(-1)?.trim() !== link.href) pieces.push(` (${link.href})`);
        link = undefined;
      }
      if (/^(h[1-6]|li)$/.test(name)) pendingPrefix = "";
      breakAround(name);
    },
  });
  parser.end(html);
  return pieces.join("");
}
