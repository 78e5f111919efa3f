import { keptChildren, morph } from "./morph";
import { sanitize } from "./sanitize";

const GROUP_HTML_LENGTH = 8000;

interface Block {
  /** Undefined where the element holds more than the HTML that it was last given. */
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
    // One wrapper for each keeps the count right, whatever the sanitiser drops.
    const wrappers = changed.length > 0 ? sanitize(changed.map(([, html]) => `<div>${html}</div>`).join("")) : [];
    for (const [index, [offset, html]] of changed.entries()) {
      const wanted = wrappers[index]?.firstElementChild ?? document.createElement("p");
      const current = this.blocks[start + offset]?.element;
      const element = current ? (morph(current, wanted) as Element) : this.groupForNext().appendChild(wanted);
      this.blocks[start + offset] = { html, element };
      this.onChange(element);
    }
  }

  /** Says that the last block was changed by other means than `patch`. */
  touchLast(): void {
    const last = this.blocks.at(-1);
    if (last) last.html = undefined;
  }

  /** From now on, the last block is given only the items or rows after its first `count`, on top of those kept already. */
  keepChildren(count: number): void {
    const container = containerOf(this.at(-1));
    if (container) keptChildren.set(container, (keptChildren.get(container) ?? 0) + count);
    this.touchLast();
  }

  /** Every block is to be given whole again. */
  releaseChildren(): void {
    for (const block of this.blocks) {
      const container = containerOf(block.element);
      if (container && keptChildren.delete(container)) block.html = undefined;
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

function containerOf(element: Element | undefined): Element | null | undefined {
  return element?.matches("ul, ol")
    ? element
    : element?.matches(".table-block")
      ? element.querySelector("tbody")
      : undefined;
}
