import { isDeepStrictEqual } from "node:util";
import type { Conflict } from "@/lib/base/domain/extraction";
import { isObject } from "@/lib/models/json-schema/json-schema";
import { pathTo, propertyOf } from "./shape";
import type { Target } from "./target";

type Given = Conflict["values"];

function identityOf(item: unknown, required: string[]): unknown {
  if (!isObject(item)) return item;
  const names = required.length > 0 ? required : Object.keys(item).sort();
  return names.map((name) => item[name]);
}

/** Merges duplicates: items that agree in their required fields, and contradict each other in no field. */
function distinct(items: unknown[], required: string[]): unknown[] {
  const kept: unknown[] = [];
  const places = new Map<string, number[]>();
  for (const item of items) {
    const key = JSON.stringify(identityOf(item, required));
    const agrees = (other: unknown): boolean =>
      !isObject(item) ||
      !isObject(other) ||
      Object.keys(item).every((name) => !Object.hasOwn(other, name) || isDeepStrictEqual(other[name], item[name]));
    const place = places.get(key)?.find((index) => agrees(kept[index]));
    if (place === undefined) {
      places.set(key, [...(places.get(key) ?? []), kept.length]);
      kept.push(item);
    } else if (isObject(item)) kept[place] = { ...(kept[place] as object), ...item };
  }
  return kept;
}

/** Joins what the parts and sections gave. A field on which they disagree is left out, and reported. */
export function merge({ shapeOf, bundle }: Target, answers: Given): { data: unknown; conflicts: Conflict[] } {
  const conflicts: Conflict[] = [];

  function join(all: Given, schema: unknown, path: string): unknown {
    const shape = shapeOf(schema);
    // A part that says null or nothing has not come across the field.
    const given = all.filter(({ value }) => value !== null && value !== "");
    const values = given.map(({ value }) => value);
    if (values.length < 2) return values.length === 1 ? values[0] : all[0]?.value;
    if (shape.merge === "first" || shape.merge === "last") return values.at(shape.merge === "first" ? 0 : -1);
    if (values.every(isObject)) {
      const fields = Map.groupBy(
        given.flatMap(({ part, value }) =>
          Object.entries(value as object).map(([name, value]) => ({ name, part, value })),
        ),
        ({ name }) => name,
      );
      const joined = [...fields].map(([name, inner]) => [
        name,
        join(inner, propertyOf(shape, name), pathTo(path, name)),
      ]);
      return Object.fromEntries(joined.filter(([, value]) => value !== undefined));
    }
    const isUnanimous = values.every((value) => isDeepStrictEqual(value, values[0]));
    if (values.every(Array.isArray) && shape.tuple.length === 0) {
      const items = values.flat();
      // Each part may state the same pair of coordinates, or the same few tags.
      if (isUnanimous && !items.some(isObject)) return values[0];
      return shape.unique ? distinct(items, shapeOf(shape.items).required) : items;
    }
    if (isUnanimous) return values[0];
    if (shape.merge === "join" && values.every((value) => typeof value === "string"))
      return [...new Set(values)].join("\n");
    conflicts.push({ path, values: given.map(({ part, value }) => ({ part, value })) });
  }

  return { data: join(answers, bundle.root, ""), conflicts };
}
