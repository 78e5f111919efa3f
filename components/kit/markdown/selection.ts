import { portableCopy } from "./copied-content";

/** Only an element that is laid out knows where its lines break. */
function laidOutText(holder: HTMLElement): string {
  holder.style.cssText = "position: fixed; top: 100%";
  document.body.append(holder);
  const text = holder.innerText;
  holder.remove();
  return text;
}

const elementAt = (node: Node): Element | null => (node instanceof Element ? node : node.parentElement);

const formulaAround = (node: Node): Element | null | undefined => elementAt(node)?.closest(".formula");

/** The selected range. A formula counts whole, even if only a part of it is selected. */
function selectedRange(): Range | undefined {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return undefined;
  const range = selection.getRangeAt(0).cloneRange();
  const first = formulaAround(range.startContainer);
  const last = formulaAround(range.endContainer);
  if (first) range.setStartBefore(first);
  if (last) range.setEndAfter(last);
  return range;
}

/** The text of `copy`, which is a portable copy of the range. */
function textOfCopy(copy: HTMLElement, range: Range): string {
  const keepsSpaces = elementAt(range.commonAncestorContainer)?.closest("pre, .plain-text");
  return keepsSpaces ? copy.textContent : laidOutText(copy);
}

/** What is selected in the page, for the clipboard. */
export function selectedContent(): { text: string; html: string; hasFormula: boolean } | undefined {
  const range = selectedRange();
  if (!range) return undefined;
  const fragment = range.cloneContents();
  const copy = portableCopy([fragment]);
  return {
    text: textOfCopy(copy, range),
    html: copy.innerHTML,
    hasFormula: fragment.querySelector(".formula") !== null,
  };
}

function markerOf(item: Element): string {
  const list = item.parentElement as HTMLElement;
  const outer = list.closest("li");
  const indent = outer ? " ".repeat(markerOf(outer).length) : "";
  if (!(list instanceof HTMLOListElement)) return `${indent}- `;
  return `${indent}${list.start + [...list.children].indexOf(item)}. `;
}

function fenced(code: string): string {
  const longest = Math.max(2, ...new Set(code.match(/`+/g)?.map((run) => run.length)));
  const fence = "`".repeat(longest + 1);
  return `${fence}\n${code.trimEnd()}\n${fence}`;
}

/** The selected text, with the numbers of lists and the fences of code, so that a quotation keeps its shape. */
export function selectedMarkdown(): string {
  const range = selectedRange();
  if (!range) return "";
  const around = elementAt(range.commonAncestorContainer) as Element;
  const copy = portableCopy([range.cloneContents()]);
  if (around.closest("pre")) return fenced(copy.textContent);
  // The copy may lack the items before the selection, so the numbers are read from the page.
  const items = [...around.querySelectorAll("li")].filter((item) => range.intersectsNode(item));
  for (const [index, item] of copy.querySelectorAll("li").entries()) {
    const marker = document.createElement("span");
    marker.style.whiteSpace = "pre";
    marker.textContent = items[index] ? markerOf(items[index]) : "- ";
    if (item.textContent.trim()) (item.querySelector(":scope > p:first-child") ?? item).prepend(marker);
  }
  for (const block of copy.querySelectorAll("pre")) block.textContent = fenced(block.textContent);
  return textOfCopy(copy, range);
}
