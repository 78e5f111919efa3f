import type { Document, Element } from "@xmldom/xmldom";
import type { LeftOut } from "@/lib/base/text/left-out";
import { shownIn } from "@/lib/content/files/parsers/symbol-fonts";
import { attributeOf, childAt, childrenOf, empty, type ZippedXml } from "@/lib/content/files/parsers/zipped-xml";
import { LABEL_MARK } from "./markdown-writer";
import { createNumbering } from "./word-numbering";
import { WordStyles } from "./word-styles";

const STORIES = /^word\/(document\d*|footnotes|endnotes|comments|header\d*|footer\d*)\.xml$/;
const BACKDROPS = [":background ", ":anchor ", "z-index:-"];

function ancestorOf(element: Element, localName: string): Element | undefined {
  let parent = element.parentNode;
  while (parent && parent.localName !== localName) parent = parent.parentNode;
  return (parent as Element | null) ?? undefined;
}

function create(beside: Element, localName: string): Element {
  return (beside.ownerDocument as Document).createElementNS(beside.namespaceURI, `w:${localName}`);
}

function textElement(beside: Element, text: string): Element {
  const element = create(beside, "t");
  element.setAttribute("xml:space", "preserve");
  element.textContent = text;
  return element;
}

function textIn(element: Element | undefined): string {
  return [...(element?.getElementsByTagNameNS("*", "t") ?? [])].map(({ textContent }) => textContent).join("");
}

function addLabel(paragraph: Element, label: string, isHeading: boolean): void {
  const properties = childAt(paragraph, "pPr");
  const run = create(paragraph, "r");
  run.appendChild(textElement(paragraph, `${LABEL_MARK}${label} `));
  paragraph.insertBefore(run, properties?.nextSibling ?? null);
  // A heading that is numbered by hand would be taken for a list's item.
  for (const numbering of isHeading ? childrenOf(properties, "numPr") : []) properties?.removeChild(numbering);
}

/** Whether a page's colour, a shape or a picture may lie behind some text. */
const hasBackdrop = (zip: ZippedXml): boolean =>
  zip.paths(STORIES).some((path) => BACKDROPS.some((sign) => zip.bytesOf(path)?.includes(sign)));

/** A table's style or a text box can have a colour of its own, so white text counts as seen there. */
function isWhiteOnPaper(run: Element, styles: WordStyles): boolean {
  const paragraph = ancestorOf(run, "p");
  if (!paragraph || !styles.isWhiteOnNothing(childrenOf(run, "rPr").at(-1), paragraph)) return false;
  return !ancestorOf(run, "tc") && !ancestorOf(run, "txbxContent") && textIn(run).trim() !== "";
}

/** Leaves out hidden text, and writes symbols, furigana and the numbers of headings and lists into the text. */
export function prepareWord(zip: ZippedXml, leftOut: LeftOut): void {
  const styles = new WordStyles(zip);
  const labelOf = createNumbering(zip, styles);
  const isOnPaper = !hasBackdrop(zip);
  for (const path of zip.paths(STORIES)) {
    const isShown = (element: Element): boolean => !ancestorOf(element, "Fallback");
    for (const run of zip.elements(path, "r")) {
      const properties = childrenOf(run, "rPr").at(-1);
      const isHidden = styles.isHidden(properties, ancestorOf(run, "p")) || (isOnPaper && isWhiteOnPaper(run, styles));
      // An emptied field mark would leave its field open.
      if (!isHidden || childAt(run, "fldChar")) continue;
      if (textIn(run).trim()) leftOut.count("hiddenText");
      empty(run);
    }
    for (const symbol of zip.elements(path, "sym")) {
      const character = String.fromCharCode(0xf000 | parseInt(attributeOf(symbol, "char") ?? "", 16));
      const shown = shownIn(attributeOf(symbol, "font"), character, leftOut);
      symbol.parentNode?.replaceChild(textElement(symbol, shown), symbol);
    }
    for (const ruby of zip.elements(path, "ruby")) {
      const reading = textIn(childAt(ruby, "rt"));
      const text = textIn(childAt(ruby, "rubyBase")) + (reading && `(${reading})`);
      ruby.parentNode?.replaceChild(textElement(ruby, text), ruby);
    }
    for (const paragraph of zip.elements(path, "p")) {
      const mark = childAt(paragraph, "pPr", "rPr");
      const isGone = childAt(mark, "del") ?? childAt(mark, "moveFrom") ?? styles.isHidden(mark, paragraph);
      const label = (isGone && !textIn(paragraph)) || !isShown(paragraph) ? "" : labelOf(paragraph);
      if (label) addLabel(paragraph, label, styles.isHeading(paragraph));
    }
    leftOut.count("deletedText", zip.elements(path, "delText").length);
    const objects = zip.elements(path, "OLEObject").filter((object) => isShown(object) && attributeOf(object, "id"));
    leftOut.count("objects", objects.length);
  }
}
