import { Parser } from "htmlparser2";

const UNSEEN = new Set(["script", "style", "template", "svg", "noscript"]);
const PARAGRAPHS = /^(p|h[1-6]|title|table|ul|ol|dl|pre|blockquote|figure|section|article|hr)$/;
const LINES = /^(div|br|li|tr|dt|dd|caption|header|footer|main|nav|aside|address|summary|form)$/;

// Unmarked, 10⁶ would read as 106, and a price that is struck out as one that holds.
const MARKS: Record<string, string> = Object.assign(Object.create(null), {
  sup: "^",
  s: "~~",
  del: "~~",
  strike: "~~",
});
const MAX_SPAN = 200;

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
  for (; table.spans[table.column]; table.column++) (table.spans[table.column] as number)--;
  const covered = table.column - start;
  for (let count = 0; count < width; count++) table.spans[table.column++] = height - 1;
  table.width = width;
  return " |".repeat(covered);
}

/** A page's words with Markdown's headings, lists and table rows. Written on the tokenizer, so that it builds no tree. */
export function htmlText(html: string): string {
  const pieces: string[] = [];
  /** For each open list: the number of its last item, or -1 if it has bullets. */
  const lists: number[] = [];
  let hidden = 0;
  let inCell = 0;
  let inPre = 0;
  let breaks = 0;
  let lead = "";
  let space = false;
  const tables: Table[] = [];
  let link: { href: string; from: number } | undefined;

  function write(text: string): void {
    const gap = pieces.length === 0 ? "" : breaks > 0 ? "\n".repeat(breaks) : space ? " " : "";
    pieces.push(gap + lead + text);
    breaks = 0;
    lead = "";
    space = false;
  }
  function part(name: string): void {
    const wanted = PARAGRAPHS.test(name) && lists.length === 0 ? 2 : Number(PARAGRAPHS.test(name) || LINES.test(name));
    if (inCell > 0) space ||= wanted > 0;
    else breaks = Math.max(breaks, wanted);
  }

  new Parser({
    onopentag(name, { href = "", alt, start, colspan, rowspan }) {
      if (UNSEEN.has(name)) hidden++;
      if (hidden > 0) return;
      const table = tables.at(-1);
      part(name);
      if (/^h[1-6]$/.test(name) && !inCell) lead = `${"#".repeat(Number(name[1]))} `;
      else if (name === "ul" || name === "ol") lists.push(name === "ul" ? -1 : (Number(start) || 1) - 1);
      else if (name === "li") {
        const number = (lists.at(-1) ?? -1) >= 0 ? ++(lists[lists.length - 1] as number) : 0;
        lead = `${"  ".repeat(Math.min(10, Math.max(0, lists.length - 1)))}${number ? `${number}.` : "-"} `;
      } else if (name === "table") tables.push({ column: 0, spans: [], width: 1 });
      else if (name === "tr") {
        write("|");
        // A merged cell at the right end has covered the row before too.
        if (table) {
          table.spans = table.spans.map((rows, index) => (index >= table.column && rows > 0 ? rows - 1 : rows));
          table.column = 0;
        }
      } else if (name === "td" || name === "th") {
        if (table) pieces.push(placeCell(table, spanOf(colspan), spanOf(rowspan)));
        inCell = inCell + 1;
        space = true;
      } else if (MARKS[name]) lead += MARKS[name];
      else if (name === "pre") {
        write("```\n");
        inPre++;
      } else if (name === "a" && /^https?:/i.test(href)) link = { href, from: pieces.length };
      else if (name === "img" && alt?.trim()) write(`[Image: ${alt.trim()}]`);
    },
    ontext(text) {
      if (hidden > 0) return;
      if (inPre > 0) return void pieces.push(text);
      const words = text.replace(/\s+/g, " ");
      space ||= words.startsWith(" ");
      if (words.trim()) write(words.trim());
      space ||= words.endsWith(" ");
    },
    onclosetag(name) {
      if (hidden > 0) return void (hidden -= Number(UNSEEN.has(name)));
      if (name === "ul" || name === "ol") lists.pop();
      else if (name === "td" || name === "th") {
        inCell = inCell - 1;
        space = false;
        pieces[pieces.length] = " |".repeat(tables.at(-1)?.width ?? 1);
      } else if (name === "table") tables.pop();
      else if (MARKS[name] && lead.endsWith(MARKS[name])) lead = lead.slice(0, -MARKS[name].length);
      else if (MARKS[name] === "~~") pieces.push("~~");
      else if (name === "pre") {
        inPre = inPre - 1;
        pieces[pieces.length] = "\n```";
      } else if (name === "a" && link) {
        if (pieces.length > link.from && pieces.at(-1)?.trim() !== link.href) pieces.push(` (${link.href})`);
        link = undefined;
      }
      if (/^(h[1-6]|li)$/.test(name)) lead = "";
      part(name);
    },
  }).end(html);
  return pieces.join("");
}
