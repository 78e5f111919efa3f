import type { OfficeAttachment, OfficeContentNode } from "officeparser";
import type { LeftOut } from "@/lib/base/text/left-out";
import { comment, heading, oneLine, raised, struck, tableRow } from "@/lib/content/files/parsers/markdown";
import { isSymbolFont, shownIn } from "@/lib/content/files/parsers/symbol-fonts";

type Node<Type = OfficeContentNode["type"]> = Extract<OfficeContentNode, { type: Type }>;

/** Put before an item's own label, where a document was prepared with one. The label then stands for its marker. */
export const LABEL_MARK = "\u2063";

const MAX_COLUMNS = 1000;
const MAX_INDENT = 10;
const INLINE = new Set(["text", "break", "image"]);

const isInline = (node: Node): boolean =>
  INLINE.has(node.type) || (node.type === "code" && node.metadata?.math === "inline");

const symbolFontOf = ({ font }: { font?: string }): string | undefined => (isSymbolFont(font) ? font : undefined);

function sameLook(first: Node<"text">, second: Node<"text">): boolean {
  const look = ({ formatting = {}, metadata }: Node<"text">): string =>
    [formatting.superscript, formatting.subscript, formatting.strikethrough, symbolFontOf(formatting), metadata?.link]
      .map((each) => each || "")
      .join();
  return !first.notes?.length && !first.comments?.length && look(first) === look(second);
}

/** A word processor splits a word into runs wherever it was edited. */
function joinRuns(nodes: Node[]): Node[] {
  const joined: Node[] = [];
  for (const node of nodes) {
    const last = joined.at(-1);
    if (node.type === "text" && last?.type === "text" && sameLook(last, node))
      joined[joined.length - 1] = { ...node, text: `${last.text ?? ""}${node.text ?? ""}` };
    else joined.push(node);
  }
  return joined;
}

/** Writes officeparser's tree as Markdown. Its own generator drops comments, and writes merged cells as HTML. */
export class MarkdownWriter {
  /** The footnotes and comments that will follow the block that is being written. */
  private asides: string[] = [];
  private noteCount = 0;
  private readonly attachments: Map<string, OfficeAttachment>;

  constructor(
    attachments: OfficeAttachment[],
    private readonly leftOut: LeftOut,
  ) {
    this.attachments = new Map(attachments.map((attachment) => [attachment.name, attachment]));
  }

  blocks(nodes: Node[] = []): string {
    const outerAsides = this.asides;
    let text = "";
    let last: Node | undefined;
    for (const node of nodes) {
      this.asides = [];
      const block = [this.write(node).trimEnd(), ...this.asides].filter(Boolean).join("\n");
      if (!block) continue;
      if (last) text += node.type === "list" && last.type === "list" ? "\n" : "\n\n";
      text += block;
      last = node;
    }
    this.asides = outerAsides;
    return text.replaceAll(LABEL_MARK, "");
  }

  /** A page's header or footer, unless it is only the page's number. */
  margin(node: Node): string {
    if ((node.type === "header" || node.type === "footer") && node.metadata?.hidden) return "";
    const text = oneLine(this.blocks([node]).replace(/^#+ /gm, ""));
    return /\p{L}/u.test(text) ? `[Page ${node.type === "footer" ? "footer" : "header"}: ${text}]` : "";
  }

  private write(node: Node): string {
    const text = this.contentOf(node);
    for (const each of node.comments ?? []) this.asides.push(this.commentOf(each));
    const marks = (node.notes ?? []).map((note) => {
      const mark = `[^${++this.noteCount}]`;
      this.asides.push(`${mark}: ${oneLine(this.blocks([note]))}`);
      return mark;
    });
    return text + marks.join("");
  }

  private commentOf(node: Node): string {
    const author = node.type === "comment" ? node.metadata?.author : undefined;
    const replies = (node.comments ?? []).map((reply) => this.commentOf(reply));
    return [comment(this.blocks(node.children) || (node.text ?? ""), author), ...replies].join("\n");
  }

  private inside({ children, text }: Node): string {
    if (!children?.length) return text ?? "";
    return joinRuns(children)
      .map((child) => (isInline(child) ? this.write(child) : `\n${this.write(child)}\n`))
      .join("")
      .replace(/\n{3,}/g, "\n\n")
      .trim();
  }

  private contentOf(node: Node): string {
    switch (node.type) {
      case "text":
        return this.runOf(node);
      case "break":
        return node.metadata?.breakType === "lastRenderedPage" ? "" : "\n";
      case "heading": {
        const title = this.inside(node).replaceAll(LABEL_MARK, "").trim();
        return title && heading(node.metadata?.level || 1, title);
      }
      case "list":
        return this.itemOf(node);
      case "table":
        return this.tableOf(node);
      case "code":
        return this.codeOf(node);
      case "image":
        this.leftOut.count("pictures");
        return node.metadata?.altText?.trim() ? `[Image: ${oneLine(node.metadata.altText)}]` : "";
      case "chart":
        return this.chartOf(node);
      case "comment":
        return this.commentOf({ ...node, comments: [] });
      case "slide":
      case "page":
        return this.blocks(node.children);
      default:
        return this.inside(node);
    }
  }

  private runOf({ text: given = "", formatting = {}, metadata }: Node<"text">): string {
    const text = shownIn(formatting.font, given, this.leftOut);
    let written = formatting.superscript ? raised(text) : text;
    if (formatting.strikethrough) written = struck(written);
    const link = metadata?.link ?? "";
    return /^https?:/i.test(link) && text.trim() && text.trim() !== link ? `${written} (${link})` : written;
  }

  private codeOf({ text = "", metadata }: Node<"code">): string {
    // Word puts an invisible operator between a function and its argument.
    const latex = text.replaceAll("\u2061", " ");
    if (metadata?.math === "inline") return `$${latex}$`;
    return metadata?.math ? `$$${latex}$$` : `\`\`\`\n${text}\n\`\`\``;
  }

  private itemOf(node: Node<"list">): string {
    const { listType, indentation = 0, itemIndex = 0, marker, isTask, checked } = node.metadata ?? {};
    const text = this.inside(node);
    const indent = "  ".repeat(Math.min(MAX_INDENT, Math.max(0, indentation)));
    if (!text || text.startsWith(LABEL_MARK)) return text && indent + text;
    const box = checked ? "☒ " : "☐ ";
    return `${indent}${listType === "ordered" ? (marker ?? `${itemIndex + 1}.`) : "-"} ${isTask ? box : ""}${text}`;
  }

  /** Cells that a merged cell covers are written as empty ones, so that values stay in their columns. */
  private tableOf({ children = [] }: Node<"table">): string {
    const rows = children.map((row) => {
      const cells: string[] = [];
      for (const cell of row.children ?? []) {
        const { col = 0, colSpan = 1 } = (cell.type === "cell" && cell.metadata) || {};
        while (cells.length < Math.min(col, MAX_COLUMNS)) cells.push("");
        cells.push(this.write(cell), ...Array<string>(Math.min(MAX_COLUMNS, Math.max(1, colSpan)) - 1).fill(""));
      }
      return cells;
    });
    return rows
      .filter((cells) => cells.some(Boolean))
      .map(tableRow)
      .join("\n");
  }

  private chartOf({ metadata }: Node<"chart">): string {
    const chart = this.attachments.get(metadata?.attachmentName ?? "")?.chartData;
    if (!chart) {
      this.leftOut.count("pictures");
      return "";
    }
    function inPlace(values: string[], places?: number[]): string[] {
      const cells: string[] = [];
      for (const [index, value] of values.entries())
        cells[Math.min(places?.[index] ?? index, values.length + MAX_COLUMNS)] = value;
      return Array.from(cells, (cell = "") => cell);
    }
    const rows = chart.dataSets.flatMap(({ name = "", values, valueIndexes, xValues, xValueIndexes }) => [
      ...(xValues ? [[`${name} (x)`, ...inPlace(xValues, xValueIndexes)]] : []),
      [name, ...inPlace(values, valueIndexes)],
    ]);
    const labels = chart.shownLabels ?? chart.labels;
    const head = labels.length > 0 ? [["", ...inPlace(labels, chart.labelIndexes)]] : [];
    return [`[Chart${chart.title ? `: ${oneLine(chart.title)}` : ""}]`, ...[...head, ...rows].map(tableRow)].join("\n");
  }
}
