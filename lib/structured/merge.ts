import { isDeepStrictEqual } from "node:util";
import type { Conflict } from "@/db/schema/extraction-types";
import { isObject } from "@/lib/schemas/json-schema";
import { pathTo, propertyOf } from "./shape";
import type { Target } from "./target";

type Given = Conflict["values"];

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
    if (values.every(Array.isArray) && shape.tuple.length === 0) {
      const items = values.flat();
      return shape.unique ? [...new Map(items.map((item) => [JSON.stringify(item), item])).values()] : items;
    }
    if (values.every((value) => isDeepStrictEqual(value, values[0]))) return values[0];
    if (shape.merge === "join" && values.every((value) => typeof value === "string"))
      return [...new Set(values)].join("\n");
    conflicts.push({ path, values: given.map(({ part, value }) => ({ part, value })) });
  }

  return { data: join(answers, bundle.root, ""), conflicts };
}
