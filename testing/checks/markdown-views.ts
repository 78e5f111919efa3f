import { MarkdownView } from "@/components/kit/markdown/markdown-view";
import { createParser } from "@/lib/base/markdown/parser";

const parser = createParser({
  copyCode: "Copy",
  copyTable: "Copy",
  saveTable: "Save",
  loadImage: "Load image",
  taskDone: "Done",
  taskOpen: "Not done",
});

/** Streams `pieces` into a new view for a test, showing `onStep` each state on the way. */
export function stream(
  pieces: string[],
  onStep?: (root: HTMLElement) => void,
): { root: HTMLElement; finish(): HTMLElement } {
  const root = document.createElement("div");
  const view = new MarkdownView(root, parser, () => undefined);
  let text = "";
  for (const piece of pieces) {
    view.update((text += piece), true);
    onStep?.(root);
  }
  return { root, finish: () => (view.update(text, false), root) };
}

export function renderWhole(text: string): HTMLElement {
  const root = document.createElement("div");
  new MarkdownView(root, parser, () => undefined).update(text, false);
  return root;
}

/** The blocks without their groups, and with attributes in a fixed order. */
export function blocksOf(root: Element): string {
  const describe = (node: Node): string => {
    if (!(node instanceof Element)) return node.nodeValue ?? "";
    const attributes = [...node.attributes].map(({ name, value }) => ` ${name}="${value}"`).sort();
    return `<${node.localName}${attributes.join("")}>${[...node.childNodes].map(describe).join("")}</${node.localName}>`;
  };
  return [...root.children].flatMap((group) => [...group.children].map(describe)).join("\n");
}
