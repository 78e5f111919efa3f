import type { Element } from "@xmldom/xmldom";
import { ListCounter, type ListLevel } from "@/lib/content/files/parsers/list-numbers";
import { attributeOf, childAt, childrenOf, type ZippedXml } from "@/lib/content/files/parsers/zipped-xml";
import { isOn, valueAt, type WordStyles } from "./word-styles";

const PATH = "word/numbering.xml";
const DEPTHS = 9;

interface List {
  /** Lists that are made from one definition count together. */
  counter: ListCounter;
  levels: (ListLevel & { style?: string })[];
  /** The depths at which it starts anew when it first reaches them. */
  restarts: Set<number>;
}

const depthOf = (level: Element): number => Math.min(DEPTHS - 1, Math.max(0, Number(attributeOf(level, "ilvl")) || 0));

function levelOf(level: Element): List["levels"][number] {
  const customFormat = childAt(level, "AlternateContent", "Fallback");
  return {
    start: Number(valueAt(level, "start")) || 0,
    format: valueAt(customFormat ?? level, "numFmt") ?? "decimal",
    pattern: valueAt(level, "lvlText") ?? "",
    isLegal: isOn(childAt(level, "isLgl")),
    neverRestarts: valueAt(level, "lvlRestart") === "0",
    style: valueAt(level, "pStyle"),
  };
}

function listsOf(zip: ZippedXml): Map<string | undefined, List> {
  const definitions = zip.elements(PATH, "abstractNum").map((element) => ({ element, counter: new ListCounter() }));
  const byId = new Map(definitions.map((each) => [attributeOf(each.element, "abstractNumId"), each]));
  const byStyle = new Map(definitions.map((each) => [valueAt(each.element, "styleLink") ?? "", each]));
  const lists = new Map<string | undefined, List>();
  for (const list of zip.elements(PATH, "num")) {
    const named = byId.get(valueAt(list, "abstractNumId"));
    const linkedStyle = valueAt(named?.element, "numStyleLink");
    const definition = (linkedStyle && byStyle.get(linkedStyle)) || named;
    if (!definition) continue;
    const levels: List["levels"] = [];
    const restarts = new Set<number>();
    for (const level of childrenOf(definition.element, "lvl")) levels[depthOf(level)] = levelOf(level);
    for (const override of childrenOf(list, "lvlOverride")) {
      const own = childAt(override, "lvl");
      const level = own ? levelOf(own) : levels[depthOf(override)];
      const start = valueAt(override, "startOverride");
      if (level) levels[depthOf(override)] = { ...level, start: start ? Number(start) || 0 : level.start };
      if (start) restarts.add(depthOf(override));
    }
    lists.set(attributeOf(list, "numId"), { counter: definition.counter, levels, restarts });
  }
  return lists;
}

/** Makes a function that is given each paragraph in turn, and returns its number as Word shows it, or "". */
export function createNumbering(zip: ZippedXml, styles: WordStyles): (paragraph: Element) => string {
  const lists = listsOf(zip);
  return (paragraph) => {
    const list = lists.get(attributeOf(styles.propertyOf(paragraph, "numPr", "numId"), "val"));
    if (!list) return "";
    const style = valueAt(paragraph, "pPr", "pStyle");
    const stated = attributeOf(styles.propertyOf(paragraph, "numPr", "ilvl"), "val");
    const ofStyle = list.levels.findIndex((level) => style !== undefined && level?.style === style);
    const depth = stated === undefined ? Math.max(0, ofStyle) : Number(stated);
    if (list.restarts.delete(depth)) list.counter.restart(depth);
    return list.counter.next(list.levels, depth).trim();
  };
}
