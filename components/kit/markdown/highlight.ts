import type { HighlightAnswer, HighlightRequest } from "./highlight-worker";

const MAX_CODE_LENGTH = 100_000;

const waiting = new Map<number, Element>();
let worker: Worker | undefined;
let lastId = 0;

/** Colours a code block. The work is done off the main thread, and the code reaches the page only ever as text. */
export function highlight(block: Element, language: string): void {
  const code = block.textContent;
  if (code.length > MAX_CODE_LENGTH) return;
  if (!worker) {
    worker = new Worker(new URL("./highlight-worker.ts", import.meta.url));
    worker.addEventListener("message", ({ data }: MessageEvent<HighlightAnswer>) => paint(data));
  }
  lastId++;
  waiting.set(lastId, block);
  worker.postMessage({ id: lastId, code, language } satisfies HighlightRequest);
}

function paint(answer: HighlightAnswer): void {
  const code = waiting.get(answer.id)?.firstElementChild;
  const selection = getSelection();
  const isSelected = code && selection && !selection.isCollapsed && selection.containsNode(code, true);
  // Replacing the text would destroy the selection, so wait until the user changes it.
  if (isSelected) return document.addEventListener("selectionchange", () => paint(answer), { once: true });
  waiting.delete(answer.id);
  if (!code?.isConnected || answer.spans.length === 0) return;
  const fragment = document.createDocumentFragment();
  for (const [text, kind] of answer.spans)
    fragment.append(
      kind ? Object.assign(document.createElement("span"), { className: `token-${kind}`, textContent: text }) : text,
    );
  code.replaceChildren(fragment);
}
