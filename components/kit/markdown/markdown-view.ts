import type { Token, Tokens } from "marked";
import { isShown, type MarkdownParser } from "@/lib/base/markdown/parser";
import { BlockList } from "./block-list";
import { appendCode, joinCode } from "./code-pieces";
import { mendTail } from "./mend-tail";

const SETTLED_LINE_LENGTH = 12;
const LONG_BLOCK_LENGTH = 600;
const PLAIN = /^[\p{L}\p{M}\p{N} ,.'’"?;，。、？；-]*$/u;

const FENCE_START = /(^|\n)\s*[`~]/;

/** "www." consists of plain characters, but starts an autolink. */
const mayHoldMarkup = (text: string): boolean => !PLAIN.test(text) || text.includes("www.");

/** Called for each top-level element that changed. `open` is the code block that is still being written, if any. */
export type Enhance = (element: Element, open: Element | undefined) => void;

/**
 * Renders streaming Markdown. Finished blocks are frozen and only the tail is parsed again, so an update costs the same
 * at any length. The finished text is parsed once more from the top, to fix whatever depends on later text.
 */
export class MarkdownView {
  private readonly blocks: BlockList;
  private changed: Element[] = [];
  private text = "";
  private frozenLength = 0;
  private frozenBlocks = 0;
  /** The header of a long table whose first rows are frozen. */
  private tableHead = "";
  private openCode: Element | undefined;
  /** The text node that ends with the source up to `length`, and may be extended without parsing. */
  private end: { node: Text; length: number } | undefined;

  constructor(
    root: HTMLElement,
    private readonly parser: MarkdownParser,
    private readonly enhance: Enhance,
  ) {
    this.blocks = new BlockList(root, (element) => this.changed.push(element));
  }

  update(source: string, streaming: boolean): void {
    const text = source.includes("\r") ? source.replace(/\r\n?/g, "\n") : source;
    if (!streaming || !text.startsWith(this.text)) this.thaw();
    this.text = text;
    if (streaming && this.extend()) return;

    const wasOpen = this.openCode;
    if (wasOpen) joinCode(wasOpen);
    this.openCode = undefined;
    if (streaming) this.showTail();
    else this.blocks.patch(0, this.parser.write(this.parser.lex(text)));
    for (const element of [...this.changed.splice(0), ...(wasOpen ? [wasOpen] : [])])
      this.enhance(element, this.openCode);
  }

  private thaw(): void {
    this.frozenLength = 0;
    this.frozenBlocks = 0;
    this.tableHead = "";
    this.end = undefined;
    this.blocks.releaseChildren();
  }

  /**
   * The fast path: appends text that cannot change the structure (plain words, or lines of an open code block) without
   * parsing. Returns false if the new text needs parsing.
   */
  private extend(): boolean {
    if (!this.end) return false;
    const { node, length } = this.end;
    const added = this.text.slice(length);
    const withContext = this.text.slice(Math.max(0, length - SETTLED_LINE_LENGTH));
    const mayChangeStructure = this.openCode ? FENCE_START.test(added) : mayHoldMarkup(withContext);
    if (mayChangeStructure) return false;
    const shown = added.trimEnd();
    if (this.openCode) this.end.node = appendCode(node, shown);
    else node.appendData(shown);
    this.end.length += shown.length;
    this.blocks.touchLast();
    return true;
  }

  private showTail(): void {
    const tail = this.tableHead + this.text.slice(this.frozenLength);
    const { text, inOpenFence } = mendTail(tail);
    const tokens = this.parser.lex(text);
    this.blocks.patch(this.frozenBlocks, this.parser.write(tokens));

    const last = tokens.at(-1);
    if (inOpenFence) this.openCode = [...(this.blocks.at(-1)?.querySelectorAll("pre") ?? [])].at(-1);
    const neededNoMending = text === tail.trimEnd();
    this.end = last && neededNoMending ? this.findEnd(last, inOpenFence) : undefined;
    if (last && isShown(last) && text.endsWith(last.raw)) this.freeze(tail, text, tokens, last);
  }

  private findEnd(last: Token, inOpenFence: boolean): MarkdownView["end"] {
    const isUnindentedFence = last.type === "code" && /^[`~]/.test(last.raw);
    if (inOpenFence && !isUnindentedFence) return undefined;
    let node: Node | null | undefined = this.blocks.at(-1);
    // Descend to the last leaf, skipping the newline that the parser writes after an element.
    while (node?.lastChild)
      node = node.lastChild.nodeValue === "\n" ? (node.lastChild.previousSibling ?? node.lastChild) : node.lastChild;
    const length = this.text.trimEnd().length;
    const fits =
      node?.parentElement?.matches(inOpenFence ? "code" : "p, li") &&
      node.nodeValue?.endsWith(this.text.slice(length - 1, length));
    return fits ? { node: node as Text, length } : undefined;
  }

  /** Moves the start of the tail up to the last block, or within a long list or table up to its last items. */
  private freeze(tail: string, mended: string, tokens: Token[], last: Token): void {
    /** Freezes the tail up to `offset`. Refuses, returning false, within the table header or after any mended text. */
    const tryFreezeUpTo = (offset: number): boolean => {
      if (offset < this.tableHead.length || !tail.startsWith(mended.slice(0, offset))) return false;
      this.frozenLength += offset - this.tableHead.length;
      return true;
    };
    if (tokens.length > 1) {
      // A very short last block is not settled: "2" may yet become the next item of the list above it.
      if (last.raw.length < SETTLED_LINE_LENGTH || !tryFreezeUpTo(mended.length - last.raw.length)) return;
      this.frozenBlocks += tokens.filter(isShown).length - 1;
      this.tableHead = "";
    } else if (last.raw.length > LONG_BLOCK_LENGTH && last.type === "list") {
      const { items } = last as Tokens.List;
      const rest = items
        .slice(-2)
        .map(({ raw }) => raw)
        .join("");
      if (items.length <= 2 || !mended.endsWith(rest)) return;
      if (tryFreezeUpTo(mended.length - rest.length)) this.blocks.keepChildren(items.length - 2);
    } else if (last.raw.length > LONG_BLOCK_LENGTH && last.type === "table") {
      const { rows } = last as Tokens.Table;
      if (rows.length < 2 || !tryFreezeUpTo(mended.lastIndexOf("\n") + 1)) return;
      this.tableHead = `${mended.split("\n", 2).join("\n")}\n`;
      this.blocks.keepChildren(rows.length - 1);
    }
  }
}
