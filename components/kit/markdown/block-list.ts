import { keptChildren, morph } from "./morph";
import { sanitize } from "./sanitize";

const GROUP_HTML_LENGTH = 8000;

interface Block {
  /** The HTML that the element was last patched with. Undefined if the element has since diverged from it. */
  html: string | undefined;
  element: Element;
}

/** The top-level elements of a document, in groups that the browser can skip once they are closed and out of view. */
export class BlockList {
  private readonly blocks: Block[] = [];
  private group: HTMLElement | undefined;
  private groupLength = 0;

  constructor(
    private readonly root: HTMLElement,
    private readonly onChange: (element: Element) => void,
  ) {}

  at(index: number): Element | undefined {
    return this.blocks.at(index)?.element;
  }

  /** Makes the blocks from `start` on equal to `htmls`, touching only those that differ. */
  patch(start: number, htmls: string[]): void {
    for (const { element } of this.blocks.splice(start + htmls.length)) element.remove();
    const changed = [...htmls.entries()].filter(([offset, html]) => this.blocks[start + offset]?.html !== html);
    // Wrap each block in a <div>, so that the indexes still match if the sanitiser drops a block.
    const wrappers = changed.length > 0 ? sanitize(changed.map(([, html]) => `<div>${html}</div>`).join("")) : [];
    for (const [index, [offset, html]] of changed.entries()) {
      const wanted = wrappers[index]?.firstElementChild ?? document.createElement("p");
      const current = this.blocks[start + offset]?.element;
      const element = current ? (morph(current, wanted) as Element) : this.groupForNext().appendChild(wanted);
      this.blocks[start + offset] = { html, element };
      this.onChange(element);
    }
  }

  /** Marks the last block as changed outside `patch`, so that the next `patch` does not skip it. */
  touchLast(): void {
    const last = this.blocks.at(-1);
    if (last) last.html = undefined;
  }

  /**
   * Freezes `count` more items or rows of the last block. Later patches supply only the children after the frozen ones.
   */
  keepChildren(count: number): void {
    const container = containerOf(this.at(-1));
    if (container) keptChildren.set(container, (keptChildren.get(container) ?? 0) + count);
    this.touchLast();
  }

  /** Undoes `keepChildren` for all blocks, so that the next `patch` supplies all their children again. */
  releaseChildren(): void {
    for (const block of this.blocks) {
      const container = containerOf(block.element);
      const hadKeptChildren = container && keptChildren.delete(container);
      if (hadKeptChildren) block.html = undefined;
    }
  }

  private groupForNext(): HTMLElement {
    this.groupLength += this.blocks.at(-1)?.html?.length ?? 500;
    if (!this.group || this.groupLength > GROUP_HTML_LENGTH) {
      this.group?.classList.add("closed");
      this.group = this.root.appendChild(document.createElement("div"));
      this.groupLength = 0;
    }
    return this.group;
  }
}

/** The element that holds a list's items or a table's rows. */
function containerOf(element: Element | undefined): Element | null | undefined {
  if (element?.matches("ul, ol")) return element;
  return element?.matches(".table-block") ? element.querySelector("tbody") : undefined;
}
