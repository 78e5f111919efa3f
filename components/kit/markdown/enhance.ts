import { highlight } from "./highlight";
import type { Enhance } from "./markdown-view";
import { enhanced } from "./morph";

let typesetter: typeof import("./typeset") | undefined;

/** Highlights finished code and typesets formulas. The code for each is fetched when the first one is seen. */
export const enhance: Enhance = (element, open) => {
  const selector = "pre, .formula";
  for (const target of element.matches(selector) ? [element] : element.querySelectorAll(selector)) {
    if (target === open || enhanced.has(target)) continue;
    const language = target.matches("pre") ? target.parentElement?.dataset.language : undefined;
    if (language === "") continue;
    enhanced.set(target, target.outerHTML);
    if (language) highlight(target, language);
    else if (typesetter) typesetter.typeset(target);
    // Offline, the source stays as it is.
    else
      import("./typeset").then(
        (loaded) => (typesetter = loaded).typeset(target),
        () => enhanced.delete(target),
      );
  }
};

/** Swaps the button of a remote image for the image. */
export function loadImage(button: HTMLElement): void {
  const holder = button.parentElement as HTMLElement;
  enhanced.set(holder, holder.outerHTML);
  button.replaceWith(
    Object.assign(new Image(), { referrerPolicy: "no-referrer", alt: button.dataset.alt, src: button.dataset.url }),
  );
}
