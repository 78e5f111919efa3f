import type { Document, Element } from "@xmldom/xmldom";
import type { LeftOut } from "@/lib/base/text/left-out";
import { ListCounter, type ListLevel } from "@/lib/content/files/parsers/list-numbers";
import { attributeOf, childAt, empty, type ZippedXml } from "@/lib/content/files/parsers/zipped-xml";

const CONTENT = "content.xml";
const STYLES = "styles.xml";
const MAX_INHERITANCE = 20;
const DEPTHS = 9;
const FORMATS = new Map([
  ["", "none"],
  ["a", "lowerLetter"],
  ["A", "upperLetter"],
  ["i", "lowerRoman"],
  ["I", "upperRoman"],
  ["一, 二, 三, ...", "chineseCounting"],
]);

/** Gives a property of an element's style, or else of the nearest that it is based on. */
type StyleReader = (element: Element, read: (style: Element) => string | undefined) => string | undefined;

function styleReaderFor(zip: ZippedXml, path: string): StyleReader {
  const all = [...zip.elements(STYLES, "style"), ...zip.elements(path, "style")];
  const styles = new Map(all.map((style) => [attributeOf(style, "name") ?? "", style]));
  return (element, read) => {
    let name = attributeOf(element, "style-name");
    for (let depth = 0; name && depth < MAX_INHERITANCE; depth++) {
      const style = styles.get(name);
      const value = style && read(style);
      if (value !== undefined) return value;
      name = attributeOf(style, "parent-style-name");
    }
    return undefined;
  };
}

function removeHidden(zip: ZippedXml, path: string, leftOut: LeftOut): void {
  const styleOf = styleReaderFor(zip, path);
  const styled = ["p", "h", "span"]
    .flatMap((name) => zip.elements(path, name))
    .filter(
      (element) => styleOf(element, (style) => attributeOf(childAt(style, "text-properties"), "display")) === "none",
    );
  const sections = zip
    .elements(path, "section")
    .filter((section) => attributeOf(section, "display") === "none" || attributeOf(section, "is-hidden") === "true");
  const paragraphs = zip
    .elements(path, "hidden-paragraph")
    .filter((field) => attributeOf(field, "is-hidden") === "true")
    .map((field) => field.parentNode as Element);
  const shapes = ["custom-shape", "frame", "g"]
    .flatMap((name) => zip.elements(path, name))
    .filter((shape) => attributeOf(shape, "display") === "none");
  for (const element of [...styled, ...sections, ...paragraphs, ...shapes, ...zip.elements(path, "hidden-text")]) {
    if (element.textContent?.trim()) leftOut.count("hiddenText");
    empty(element);
  }
}

function outlineLevelOf(level: Element, depth: number): ListLevel {
  const shown = Math.min(depth + 1, Number(attributeOf(level, "display-levels")) || 1);
  const numbers = Array.from({ length: shown }, (_, index) => `%${depth + 2 - shown + index}`).join(".");
  const format = FORMATS.get(attributeOf(level, "num-format") ?? "") ?? "decimal";
  const pattern = `${attributeOf(level, "num-prefix") ?? ""}${numbers}${attributeOf(level, "num-suffix") ?? ""}`;
  return { start: Number(attributeOf(level, "start-value") ?? 1), format, pattern: format === "none" ? "" : pattern };
}

function numberHeadings(zip: ZippedXml): void {
  const styleOf = styleReaderFor(zip, CONTENT);
  const levels = zip.elements(STYLES, "outline-level-style").slice(0, DEPTHS).map(outlineLevelOf);
  const counter = new ListCounter();
  for (const heading of zip.elements(CONTENT, "h")) {
    const listStyle = styleOf(heading, (style) => attributeOf(style, "list-style-name"));
    const isUnnumbered = attributeOf(heading, "is-list-header") === "true" || listStyle === "";
    if (isUnnumbered || heading.parentNode?.localName === "list-item" || !heading.textContent) continue;
    const label = counter.next(levels, Number(attributeOf(heading, "outline-level") ?? 1) - 1).replace(/^\.+/, "");
    if (label)
      heading.insertBefore((heading.ownerDocument as Document).createTextNode(`${label} `), heading.firstChild);
  }
}

function controlText(control: Element): string | undefined {
  const read = (name: string): string | undefined => attributeOf(control, name);
  if (control.localName !== "checkbox" && control.localName !== "radio")
    return control.localName === "password" ? undefined : (read("current-value") ?? read("value") ?? read("label"));
  const isTicked = read("current-state") === "checked" || read("current-selected") === "true";
  return `${isTicked ? "☒" : "☐"} ${read("label") ?? ""}`;
}

/** A form's values are kept apart from the places that show them. */
function fillControls(zip: ZippedXml, leftOut: LeftOut): void {
  const all = zip.elements(CONTENT, "forms").flatMap((forms) => [...forms.getElementsByTagName("*")]);
  const controls = new Map(all.map((control) => [attributeOf(control, "id") ?? "", control]));
  for (const place of zip.elements(CONTENT, "control")) {
    const control = controls.get(attributeOf(place, "control") ?? "none");
    const text = control && /^(p|h|span)$/.test(place.parentNode?.localName ?? "") ? controlText(control) : undefined;
    if (text === undefined) leftOut.count("objects");
    else place.parentNode?.replaceChild((place.ownerDocument as Document).createTextNode(` ${text} `), place);
  }
}

/** Leaves out hidden text, and writes the numbers of headings and the values of forms into the text. */
export function prepareOpenDocument(zip: ZippedXml, leftOut: LeftOut): void {
  for (const path of [CONTENT, STYLES]) removeHidden(zip, path, leftOut);
  numberHeadings(zip);
  fillControls(zip, leftOut);
  leftOut.count("deletedText", zip.elements(CONTENT, "deletion").length);
  leftOut.count("objects", zip.elements(CONTENT, "object-ole").length + zip.elements(CONTENT, "plugin").length);
}
