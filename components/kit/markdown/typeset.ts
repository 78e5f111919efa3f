import katex from "katex";
import "katex/dist/katex.min.css";

export function typeset(element: Element): void {
  const source = element.textContent;
  const displayMode = element.classList.contains("display");
  try {
    katex.render(source, element as HTMLElement, { displayMode, strict: "ignore", trust: false, maxSize: 20 });
    // A wide formula scrolls, and what scrolls must be reachable by keyboard.
    if (displayMode) element.setAttribute("tabindex", "0");
  } catch {
    element.textContent = source;
    element.classList.add("unreadable");
  }
}
