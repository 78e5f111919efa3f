import type { Evidence, Violation } from "@/lib/base/domain/extraction";
import { firstFrom, type Span } from "@/lib/base/evidence/places";
import type { Source, Value } from "@/lib/base/evidence/source";
import { pathTo, propertyOf } from "./shape";
import type { Target } from "./target";

interface Leaf {
  path: string;
  /** The value, then other words that the schema gives for it. */
  spellings: Value[];
  /** From `x-evidence`. A choice from a list counts as false, unless the schema says otherwise. */
  demand: boolean | undefined;
  /** The path of the innermost list item or the root, whose values are likely to stand together. */
  item: string;
}

/** A place before a value's fellows counts as this many times as far as one after them. */
const BACKWARD = 3;

function leavesOf({ shapeOf, bundle }: Target, data: unknown): Leaf[] {
  const leaves: Leaf[] = [];
  function visit(value: unknown, schema: unknown, path: string, item: string, outer: boolean | undefined): void {
    const shape = shapeOf(schema);
    const demand = shape.evidence ?? outer;
    if (Array.isArray(value))
      for (const [index, inner] of value.entries()) {
        const own = pathTo(path, index);
        visit(inner, shape.tuple[index] ?? shape.items, own, typeof inner === "object" ? own : item, demand);
      }
    else if (typeof value === "object" && value !== null)
      for (const [name, inner] of Object.entries(value))
        visit(inner, propertyOf(shape, name), pathTo(path, name), item, demand);
    else if (typeof value === "string" || typeof value === "number") {
      const synonyms = shape.valueSynonyms.find(([own]) => own === value)?.[1] ?? [];
      const isChoice = typeof value === "string" && shape.strings !== undefined;
      const claimsNothing = typeof value === "string" && value.trim() === "";
      leaves.push({
        path,
        item,
        spellings: [value, ...synonyms],
        demand: claimsNothing ? false : (shape.evidence ?? (isChoice ? false : outer)),
      });
    }
  }
  visit(data, bundle.root, "", "", undefined);
  return leaves;
}

function nearest(spans: Span[], anchor: Span): Span | undefined {
  const index = firstFrom(spans, anchor.start);
  const before = spans[index - 1];
  const after = spans[index];
  return before && (!after || (anchor.start - before.end) * BACKWARD < after.start - anchor.end) ? before : after;
}

/** Of a value's places, the one nearest to the rarest value of its item. Items follow one another where they can. */
function choosePlaces(leaves: Leaf[], source: Source): Map<Leaf, Span | undefined> {
  const locate = source.locate(leaves.flatMap(({ spellings }) => spellings));
  const placesOf = ({ spellings }: Leaf): Span[] => spellings.map(locate).find(({ length }) => length > 0) ?? [];
  const chosen = new Map<Leaf, Span | undefined>();
  const lastInList = new Map<string, number>();
  for (const [item, fellows] of Map.groupBy(leaves, (leaf) => leaf.item)) {
    const list = item.replace(/\/\d+$/, "");
    const [rarest = []] = fellows
      .map(placesOf)
      .filter(({ length }) => length > 0)
      .sort((first, second) => first.length - second.length);
    const anchor = rarest[firstFrom(rarest, lastInList.get(list) ?? 0)] ?? rarest[0] ?? { start: 0, end: 0 };
    if (item) lastInList.set(list, anchor.start + 1);
    for (const leaf of fellows) chosen.set(leaf, nearest(placesOf(leaf), anchor));
  }
  return chosen;
}

/** Where each text, number and date of some data stands in its source. */
export function evidenceOf(target: Target, data: unknown, source: Source): Evidence[] {
  const leaves = leavesOf(target, data);
  const chosen = choosePlaces(leaves, source);
  return leaves.map((leaf) => {
    const span = chosen.get(leaf);
    if (span) return { path: leaf.path, found: true, start: span.start, end: span.end };
    return { path: leaf.path, found: false, ...(leaf.demand === false && { expected: false }) };
  });
}

/** The values for which the schema demands evidence, and the source has none. */
export function missingEvidence(target: Target, data: unknown, source: Source): Violation[] {
  const demanded = leavesOf(target, data).filter(({ demand }) => demand);
  const locate = source.locate(demanded.flatMap(({ spellings }) => spellings));
  return demanded
    .filter(({ spellings }) => spellings.every((value) => locate(value).length === 0))
    .map(({ path }) => ({ path, keyword: "evidence", message: "is not in the text, and must be copied from it" }));
}
