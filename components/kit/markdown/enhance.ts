import { enhanced } from "./morph";

let typesetter: typeof import("./typeset") | undefined;

/** Highlights finished code and typesets formulas. The highlighter and the typesetter are each loaded on first use. */
export function enhance(element: Element, open: Element | undefined, onCodeBlock?: (block: HTMLElement) => void): void {
  const selector = "pre, .formula";
  for (const target of element.matches(selector) ? [element] : element.querySelectorAll(selector)) {
    if (target === open || enhanced.has(target)) continue;
    const language = target.matches("pre") ? target.parentElement?.dataset.language : undefined;
    // "" is a code block that names no language. A formula has undefined.
    if (language === "") continue;
    enhanced.set(target, target.outerHTML);
    if (language) {
      const block = target.parentElement as HTMLElement;
      enhanced.set(block, block.outerHTML);
      onCodeBlock?.(block);
      loadAndHighlight(target, language);
    } else if (typesetter) typesetter.typeset(target);
    else loadAndTypeset(target);
  }
}

function loadAndHighlight(block: Element, language: string): void {
  import("./highlight").then(
    ({ highlight }) => highlight(block, language),
    // If the highlighter cannot be fetched, the code stays plain.
    () => undefined,
  );
}

function loadAndTypeset(formula: Element): void {
  import("./typeset").then(
    (loaded) => {
      typesetter = loaded;
      typesetter.typeset(formula);
    },
    // If the typesetter cannot be fetched, the formula stays as source text.
    () => enhanced.delete(formula),
  );
}

/** Swaps the button of a remote image for the image. */
export function loadImage(button: HTMLElement): void {
  const holder = button.parentElement as HTMLElement;
  enhanced.set(holder, holder.outerHTML);
  button.replaceWith(
    Object.assign(new Image(), { referrerPolicy: "no-referrer", alt: button.dataset.alt, src: button.dataset.url }),
  );
}
