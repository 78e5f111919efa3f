import type { Element } from "@xmldom/xmldom";
import { attributeOf, childAt, type ZippedXml } from "@/lib/content/files/parsers/zipped-xml";

const MAX_INHERITANCE = 20;
/** Effects that show a letter's shape whatever its colour. */
const OUTLINES = ["outline", "textOutline", "shadow", "emboss", "imprint", "glow", "textFill"];

export const valueAt = (parent: Element | undefined, ...path: string[]): string | undefined =>
  attributeOf(childAt(parent, ...path), "val");

/** Whether a switch such as <w:vanish/> is on. Undefined if there is none. */
export const isOn = (element: Element | undefined): boolean | undefined =>
  element && !/^(0|false|off)$/.test(attributeOf(element, "val") ?? "");

function isShaded(shading: Element | undefined): boolean {
  const hasPattern = !/^(clear|nil)$/.test(attributeOf(shading, "val") ?? "clear");
  return hasPattern || !/^(auto|ffffff)$/i.test(attributeOf(shading, "fill") ?? "auto");
}

export class WordStyles {
  private readonly styles: Map<string | undefined, Element>;

  constructor(zip: ZippedXml) {
    this.styles = new Map(
      zip.elements("word/styles.xml", "style").map((style) => [attributeOf(style, "styleId"), style]),
    );
  }

  /** The element at a path in a style, or else in the nearest that it is based on. */
  inherited(id: string | undefined, ...path: string[]): Element | undefined {
    for (let depth = 0; id !== undefined && depth < MAX_INHERITANCE; depth++) {
      const style = this.styles.get(id);
      const found = childAt(style, ...path);
      if (found) return found;
      id = valueAt(style, "basedOn");
    }
    return undefined;
  }

  /** A paragraph's own property, or else its style's. */
  propertyOf(paragraph: Element, ...path: string[]): Element | undefined {
    return childAt(paragraph, "pPr", ...path) ?? this.inherited(valueAt(paragraph, "pPr", "pStyle"), "pPr", ...path);
  }

  isHeading(paragraph: Element): boolean {
    const name = attributeOf(this.inherited(valueAt(paragraph, "pPr", "pStyle"), "name"), "val") ?? "";
    return /^heading \d$/i.test(name) || Number(attributeOf(this.propertyOf(paragraph, "outlineLvl"), "val")) < 9;
  }

  /** Whether a run is plain white, and neither it nor its paragraph has a colour behind it. */
  isWhiteOnNothing(properties: Element | undefined, paragraph: Element): boolean {
    const ofRun = (name: string): Element | undefined =>
      childAt(properties, name) ??
      this.inherited(valueAt(properties, "rStyle"), "rPr", name) ??
      this.inherited(valueAt(paragraph, "pPr", "pStyle"), "rPr", name);
    if (attributeOf(ofRun("color"), "val")?.toUpperCase() !== "FFFFFF") return false;
    if (OUTLINES.some((name) => isOn(ofRun(name)))) return false;
    const isHighlighted = !/^(none|white)$/.test(attributeOf(ofRun("highlight"), "val") ?? "none");
    return !isHighlighted && !isShaded(ofRun("shd")) && !isShaded(this.propertyOf(paragraph, "shd"));
  }

  /** `properties` are those of a run, or of the paragraph's end mark. */
  isHidden(properties: Element | undefined, paragraph: Element | undefined): boolean {
    const byStyle = (id: string | undefined): boolean => isOn(this.inherited(id, "rPr", "vanish")) ?? false;
    // In styles this is a toggle, so two that hide cancel out.
    const inherited = byStyle(valueAt(properties, "rStyle")) !== byStyle(valueAt(paragraph, "pPr", "pStyle"));
    return isOn(childAt(properties, "vanish")) ?? inherited;
  }
}
