// Rendered Markdown as it should reach another program: without buttons, and with each formula once, as LaTeX.

const LEFT_OUT = ".block-buttons, .live-block, footer, .unseen";
const KEPT_ATTRIBUTES = ["href", "src", "alt", "start", "align", "dir", "type", "checked"];

function latexOf(formula: Element): string {
  const source = formula.querySelector("annotation")?.textContent ?? formula.textContent;
  return formula.classList.contains("display") ? `$$${source}$$` : `$${source}$`;
}

/** Copies of `nodes`, in an element of their own. */
export function portableCopy(nodes: Node[]): HTMLElement {
  const holder = document.createElement("div");
  holder.append(...nodes.map((node) => node.cloneNode(true)));
  for (const control of holder.querySelectorAll(LEFT_OUT)) control.remove();
  for (const formula of holder.querySelectorAll(".formula")) formula.textContent = latexOf(formula);
  for (const citation of holder.querySelectorAll("button.citation")) citation.replaceWith(`[${citation.textContent}]`);
  for (const link of holder.querySelectorAll("a.citation")) link.textContent = `[${link.textContent}]`;
  for (const image of holder.querySelectorAll<HTMLElement>("button[data-url]")) image.replaceWith(image.title);
  for (const typed of holder.querySelectorAll<HTMLElement>(".plain-text")) typed.style.whiteSpace = "pre-wrap";
  for (const element of holder.querySelectorAll("*"))
    for (const name of element.getAttributeNames())
      if (name !== "style" && !KEPT_ATTRIBUTES.includes(name)) element.removeAttribute(name);
  return holder;
}
