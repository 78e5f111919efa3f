import katex from "katex";
import "katex/contrib/mhchem";
import "katex/dist/katex.min.css";
import { selectedContent } from "./selection";

/** KaTeX takes these only in display mode. */
const DISPLAY_ONLY = /\\begin\{(align|alignat|equation|gather|split)\*?\}/;

/** KaTeX counts in CSS, but a block that is laid out only on demand keeps its counters to itself. */
function numberEquations(text: Element): void {
  for (const [index, number] of text.querySelectorAll<HTMLElement>(".eqn-num").entries())
    number.style.counterReset = `katexEqnNo ${index}`;
}

export function typeset(element: Element): void {
  const source = element.textContent;
  const displayMode = element.classList.contains("display") || DISPLAY_ONLY.test(source);
  try {
    katex.render(source, element as HTMLElement, { displayMode, strict: "ignore", trust: false, maxSize: 20 });
    // A wide formula scrolls, and what scrolls must be reachable by keyboard.
    if (displayMode) element.setAttribute("tabindex", "0");
    if (element.querySelector(".eqn-num")) numberEquations(element.closest(".markdown") ?? element);
  } catch {
    element.textContent = source;
    element.classList.add("unreadable");
  }
}

// A typeset formula is in the page twice, as glyphs and as MathML, and the browser would copy both.
document.addEventListener("copy", (event) => {
  const content = selectedContent();
  if (!content?.hasFormula || !event.clipboardData) return;
  event.clipboardData.setData("text/plain", content.text);
  event.clipboardData.setData("text/html", content.html);
  event.preventDefault();
});
