import type { GbnfJsonSchema } from "node-llama-cpp";
import { isObject, type JsonSchema } from "@/lib/models/json-schema/json-schema";
import { resolvePointer } from "@/lib/models/json-schema/map-schema";

// A grammar expands a length bound into repetitions, and llama.cpp refuses one with too many.
const MAX_BOUND = 200;
const FORMATS = ["date", "time", "date-time"];
const ANY = { $ref: "#/$defs/any" };
const anyValue = {
  oneOf: [
    { type: ["string", "number", "boolean", "null"] },
    { type: "array", items: ANY },
    { type: "object", additionalProperties: ANY },
  ],
};

const isScalar = (value: unknown): boolean => value === null || typeof value !== "object";
const bound = (value: unknown): number | undefined =>
  typeof value === "number" && value <= MAX_BOUND ? value : undefined;
const propertiesOf = ({ properties }: JsonSchema): JsonSchema => (isObject(properties) ? properties : {});
const requiredOf = ({ required }: JsonSchema): unknown[] => (Array.isArray(required) ? required : []);

function typesOf(node: JsonSchema): unknown[] {
  if (node.type) return [node.type].flat();
  if (node.properties) return ["object"];
  return node.items || node.prefixItems ? ["array"] : [];
}

/**
 * Converts a JSON Schema to the subset that node-llama-cpp can compile into a grammar. The result may allow more than
 * the original, against which the reply is still validated. Optional properties become nullable, as the subset has
 * none.
 */
export function grammarSchema(root: JsonSchema): GbnfJsonSchema {
  const definitions: JsonSchema = {};
  const names = new Map<unknown, string>();
  const merging = new Set<unknown>();

  function any(): JsonSchema {
    definitions.any = anyValue;
    return ANY;
  }

  function reference(pointer: unknown): JsonSchema {
    if (!names.has(pointer)) {
      const name = `type${names.size + 1}`;
      names.set(pointer, name);
      definitions[name] = convert(resolvePointer(root, pointer));
    }
    return { $ref: `#/$defs/${names.get(pointer)}` };
  }

  function object(node: JsonSchema): JsonSchema {
    const required = requiredOf(node);
    const declared = { ...Object.fromEntries(required.map((name) => [name, true])), ...propertiesOf(node) };
    const properties = Object.entries(declared).map(([name, inner]): [string, JsonSchema] => {
      const { description, ...value } = convert(inner);
      return [name, { ...(required.includes(name) ? value : { oneOf: [value, { type: "null" }] }), description }];
    });
    const rest = node.additionalProperties;
    const isFreeForm = !node.properties && rest !== false;
    const isMap = isObject(rest) || isFreeForm;
    return {
      type: "object",
      properties: Object.fromEntries(properties),
      ...(isMap && { additionalProperties: convert(rest) }),
    };
  }

  function ofType(type: unknown, node: JsonSchema): JsonSchema {
    if (type === "object") return object(node);
    if (type === "array") {
      const prefixItems = Array.isArray(node.prefixItems) ? node.prefixItems.map(convert) : undefined;
      const items = convert(node.items);
      return { type, items, prefixItems, minItems: bound(node.minItems), maxItems: bound(node.maxItems) };
    }
    if (type !== "string") return { type };
    if (FORMATS.includes(node.format as string)) return { type, format: node.format };
    return { type, minLength: bound(node.minLength), maxLength: bound(node.maxLength) };
  }

  function shape(node: JsonSchema): JsonSchema {
    if (node.$ref) return reference(node.$ref);
    const values = "const" in node ? [node.const] : node.enum;
    if (Array.isArray(values) && values.length > 0 && values.every(isScalar)) return { enum: values };
    const alternatives = node.anyOf ?? node.oneOf;
    if (Array.isArray(alternatives) && !node.properties) {
      const common = { ...node, anyOf: undefined, oneOf: undefined, description: undefined };
      return { oneOf: alternatives.map((each) => convert(isObject(each) ? { ...common, ...each } : each)) };
    }
    if (Array.isArray(node.allOf)) return intersection(node);
    const forms = typesOf(node).map((type) => ofType(type, node));
    return forms.length > 1 ? { oneOf: forms } : (forms[0] ?? any());
  }

  /** Merges `allOf` into one schema with all its properties. A recursive `allOf` allows anything where it recurs. */
  function intersection({ allOf, ...own }: JsonSchema): JsonSchema {
    if (merging.has(allOf)) return any();
    merging.add(allOf);
    const parts = (allOf as unknown[]).filter(isObject).map((part) => resolvePointer(root, part.$ref) ?? part);
    const all = [...parts, own];
    const properties = Object.assign({}, ...all.map(propertiesOf)) as JsonSchema;
    const merged = shape({
      ...(Object.assign({}, ...all) as JsonSchema),
      allOf: undefined,
      properties: Object.keys(properties).length > 0 ? properties : undefined,
      required: all.flatMap(requiredOf),
    });
    merging.delete(allOf);
    return merged;
  }

  function convert(node: unknown): JsonSchema {
    return isObject(node) ? { ...shape(node), description: node.description } : any();
  }

  const converted = convert(root);
  const hasDefinitions = Object.keys(definitions).length > 0;
  return JSON.parse(
    JSON.stringify(hasDefinitions ? { ...converted, $defs: definitions } : converted),
  ) as GbnfJsonSchema;
}

/** Takes out the nulls that stand for optional properties which the model had no value for. */
export function withoutPlaceholders(value: unknown, root: JsonSchema, given: unknown = root): unknown {
  if (!isObject(given)) return value;
  const node = resolvePointer(root, given.$ref) ?? given;
  if (Array.isArray(value)) return value.map((item) => withoutPlaceholders(item, root, node.items ?? null));
  if (!isObject(value)) return value;
  const alternatives = [node.anyOf, node.oneOf].flat().filter(isObject);
  if (alternatives.length > 0 && !node.properties)
    return alternatives.reduce<unknown>((rest, each) => withoutPlaceholders(rest, root, each), value);
  const properties = propertiesOf(node);
  const isPlaceholder = (name: string): boolean =>
    value[name] === null && Object.hasOwn(properties, name) && !requiredOf(node).includes(name);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([name]) => !isPlaceholder(name))
      .map(([name, inner]) => [name, withoutPlaceholders(inner, root, properties[name] ?? null)]),
  );
}
