import { LeftOut } from "@/lib/base/text/left-out";
import { spansOf } from "@/lib/content/files/parsers/cell-spans";
import { comment, heading, oneLine, tableRow } from "@/lib/content/files/parsers/markdown";
import { markdownPassages } from "@/lib/content/files/parsers/passages";
import { damaged, type FileText, locked, unreadable } from "@/lib/content/files/parsers/reading";
import { type List, listsOf } from "./lists";
import { type Paragraph, paragraphsOf, type Streams } from "./paragraphs";
import { numberIn, partOf, PARTS } from "./structure";
import { inherited, type Style, stylesOf } from "./styles";

const WORD_97 = 0xc0;
const FLAGS = { at: 0x0a, encrypted: 0x100, secondTable: 0x200 };
const CODES = { inTable: 0x2416, endsRow: 0x2417, depth: 0x260a, list: 0x460b, outline: 0x2640, cells: 0xd608 };
/** A document's stories follow one another in this order. Their lengths stand in the header. */
const STORIES = ["body", "footnotes", "margins", "unused", "comments", "endnotes", "boxes", "margins"] as const;
const LENGTHS_AT = 0x4c;

function storyFinder(document: Buffer): (position: number) => (typeof STORIES)[number] | undefined {
  let end = 0;
  const ends = STORIES.map((_, index) => (end += document.readUInt32LE(LENGTHS_AT + index * 4)));
  return (position) => STORIES[ends.findIndex((each) => position < each)];
}

/** A paragraph's text after the marks of its heading, and its number or bullet. */
function lineOf(
  { text, style, properties }: Paragraph,
  styles: (Style | undefined)[],
  lists: (List | undefined)[],
): string {
  const valueOf = (code: number): number | undefined => numberIn(properties, code) ?? inherited(styles, style, code);
  const list = lists[(valueOf(CODES.list) ?? 0) - 1];
  const depth = valueOf(CODES.depth) ?? 0;
  if (list?.restarts.delete(depth)) list.counter.restart(depth);
  const label = list?.levels[depth]?.format === "bullet" ? "-" : list?.counter.next(list.levels, depth);
  const line = text.trim() && `${label ?? ""} ${text.trim()}`.trim();
  const builtIn = styles[style]?.builtIn ?? 0;
  const level = builtIn >= 1 && builtIn <= 9 ? builtIn : (valueOf(CODES.outline) ?? 9) + 1;
  const isHeading = line && level <= 9 && !valueOf(CODES.inTable);
  return isHeading ? heading(level, line) : line;
}

interface Row {
  cells: string[];
  /** Where each cell ends. */
  edges: number[];
}

function edgesOf({ properties }: Paragraph): number[] {
  const definition = properties.get(CODES.cells);
  const count = definition?.[2] ?? 0;
  return Array.from({ length: count }, (_, index) => (definition as Buffer).readInt16LE(5 + index * 2));
}

function tableText(rows: Row[]): string {
  const spans = spansOf(rows.map(({ edges }) => edges));
  const filled = ({ cells }: Row, number: number): string[] =>
    cells.flatMap((cell, index) => [cell, ...Array<string>((spans[number]?.[index] ?? 1) - 1).fill("")]);
  return rows.map(filled).map(tableRow).join("\n");
}

function textOf(streams: Streams, leftOut: LeftOut): string {
  const { document, table } = streams;
  const styles = stylesOf(partOf(document, table, PARTS.styles));
  const lists = listsOf(table, partOf(document, table, PARTS.lists), partOf(document, table, PARTS.listUses));
  const storyAt = storyFinder(document);
  const marks = partOf(document, table, PARTS.footnoteMarks);
  const footnotes = new Set(
    Array.from({ length: (marks.length - 4) / 6 }, (_, index) => marks.readUInt32LE(index * 4)),
  );
  const counts = new Map<string, number>();
  function noteMarkAt(position: number): string {
    const story = storyAt(position);
    const prefix = story === "footnotes" || footnotes.has(position) ? "" : "e";
    const number = (counts.get(story + prefix) ?? 0) + 1;
    counts.set(story + prefix, number);
    return `[^${prefix}${number}]${story === "body" ? "" : ":"}`;
  }

  const margins = new Set<string>();
  const blocks: (string | Row[])[] = [];
  let cells: string[] = [];
  let cell = "";
  for (const paragraph of paragraphsOf(streams, styles, noteMarkAt, leftOut)) {
    const story = storyAt(paragraph.position);
    const line = lineOf(paragraph, styles, lists);
    const endsRow = Boolean(numberIn(paragraph.properties, CODES.endsRow));
    if (!endsRow && numberIn(paragraph.properties, CODES.inTable)) {
      cell += ` ${line}`;
      if (paragraph.endsCell) cells.push(cell);
      if (paragraph.endsCell) cell = "";
      continue;
    }
    const last = blocks.at(-1);
    if (story === "margins") {
      const text = oneLine(endsRow ? tableRow(cells) : line);
      if (/\p{L}/u.test(text)) margins.add(`[Page header or footer: ${text}]`);
    } else if (!endsRow) blocks.push(story === "comments" && line ? comment(line) : line);
    else if (Array.isArray(last)) last.push({ cells, edges: edgesOf(paragraph) });
    else blocks.push([{ cells, edges: edgesOf(paragraph) }]);
    if (endsRow) cells = [];
  }
  const texts = blocks.map((block) => (Array.isArray(block) ? tableText(block) : block));
  return [...margins, ...texts].filter(Boolean).join("\n\n");
}

/** Reads the format of Word 97 to 2003. */
export function readDoc(streams: Map<string, Buffer>): FileText {
  const document = streams.get("WordDocument") as Buffer;
  const flags = document.readUInt16LE(FLAGS.at);
  if (document.readUInt16LE(2) < WORD_97)
    throw unreadable("unsupported", "This is a file of Word 95 or older. Save it as .docx or PDF.");
  if (flags & FLAGS.encrypted) throw locked("Office file");
  const table = streams.get(flags & FLAGS.secondTable ? "1Table" : "0Table") ?? Buffer.alloc(0);
  const leftOut = new LeftOut();
  try {
    const text = textOf({ document, table, data: streams.get("Data") ?? Buffer.alloc(0) }, leftOut);
    return { passages: markdownPassages(text), details: leftOut.details };
  } catch (error) {
    throw error instanceof RangeError ? damaged("Word file") : error;
  }
}
