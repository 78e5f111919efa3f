import { isObject, type JsonSchema, regExpOf } from "@/lib/models/json-schema/json-schema";
import { type Bundle, referent } from "@/lib/models/json-schema/references";

/**
 * A summary of one schema node, with its references followed and its alternatives merged. It may allow more than the
 * schema does. Inner schemas are left raw: pass them to `ShapeOf` to look inside.
 */
export interface Shape {
  /** Undefined allows any. An integer counts as a number. */
  types?: Set<string>;
  /** The only strings that are allowed, if they are listed. */
  strings?: string[];
  properties: Map<string, unknown>;
  required: string[];
  /** From `patternProperties`. */
  patterns: [RegExp, unknown][];
  /** The schema of properties that are not named: false forbids them. */
  rest?: unknown;
  /** The schemas of a list's first items, by position. `items` applies to the rest. */
  tuple: unknown[];
  items?: unknown;
  unique: boolean;
  /** Other names for the field that has this shape. */
  synonyms: string[];
  /** From `x-enum-synonyms`: other spellings of each enum value. */
  valueSynonyms: [value: string, synonyms: string[]][];
  /** From `x-merge`: how to combine the values that the parts of a text give. */
  merge?: unknown;
  /** From `x-evidence`: whether a value must stand in the text, or need not. */
  evidence?: boolean;
}

export type ShapeOf = (schema: unknown) => Shape;

const ANY: Shape = {
  properties: new Map(),
  required: [],
  patterns: [],
  tuple: [],
  unique: false,
  synonyms: [],
  valueSynonyms: [],
};

export function typeOf(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
}

export const allows = ({ types }: Shape, type: string): boolean => !types || types.has(type);
export const isMap = ({ rest, patterns }: Shape): boolean => isObject(rest) || patterns.length > 0;

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const entriesOf = (value: unknown): [string, unknown][] => Object.entries(isObject(value) ? value : {});

function ownShape(node: JsonSchema): Shape {
  const enumValues = Array.isArray(node.enum) ? node.enum : undefined;
  const values = "const" in node ? [node.const] : enumValues;
  const nullType = node.nullable ? ["null"] : [];
  const types = node.type ? [node.type, nullType].flat() : values?.map(typeOf);
  const isTuple = Array.isArray(node.items);
  return {
    types: types && new Set(types.map((type) => (type === "integer" ? "number" : String(type)))),
    strings: values?.filter((value) => typeof value === "string"),
    properties: new Map(entriesOf(node.properties)),
    required: listOf(node.required) as string[],
    patterns: entriesOf(node.patternProperties).map(([pattern, inner]) => [regExpOf(pattern), inner]),
    rest: node.additionalProperties ?? node.unevaluatedProperties,
    tuple: listOf(isTuple ? node.items : node.prefixItems),
    items: isTuple ? node.additionalItems : node.items,
    unique: node.uniqueItems === true,
    synonyms: listOf(node["x-synonyms"]) as string[],
    valueSynonyms: entriesOf(node["x-enum-synonyms"]) as Shape["valueSynonyms"],
    merge: node["x-merge"],
    evidence: node["x-evidence"] as boolean | undefined,
  };
}

/** Merges shapes. Their inner schemas are combined under `keyword`, and resolved only when they are needed. */
function pooled(shapes: Shape[], keyword: "allOf" | "anyOf"): Shape {
  const joined = (given: unknown[]): unknown => {
    const schemas = [...new Set(given)].filter((schema) => schema !== undefined);
    return schemas.length > 1 ? { [keyword]: schemas } : schemas[0];
  };
  const properties = Map.groupBy(
    shapes.flatMap((shape) => [...shape.properties]),
    ([name]) => name,
  );
  const tuples = shapes.filter(({ tuple }) => tuple.length > 0);
  return {
    properties: new Map([...properties].map(([name, forms]) => [name, joined(forms.map(([, form]) => form))])),
    required: [...new Set(shapes.flatMap(({ required }) => required))],
    patterns: [...new Set(shapes.flatMap(({ patterns }) => patterns))],
    rest: joined(shapes.map(({ rest }) => rest).filter(isObject)),
    tuple: tuples.length > 1 ? (tuples[0]?.tuple.map(() => true) ?? []) : (tuples[0]?.tuple ?? []),
    items: joined(shapes.map(({ items }) => items)),
    unique: shapes.some(({ unique }) => unique),
    synonyms: [...new Set(shapes.flatMap(({ synonyms }) => synonyms))],
    valueSynonyms: [...new Set(shapes.flatMap(({ valueSynonyms }) => valueSynonyms))],
    merge: shapes.find(({ merge }) => merge)?.merge,
    evidence: shapes.find(({ evidence }) => evidence !== undefined)?.evidence,
  };
}

function allOf(shapes: Shape[]): Shape {
  const shape = pooled(shapes, "allOf");
  for (const { types, strings, rest } of shapes) {
    if (types) shape.types = shape.types?.intersection(types) ?? types;
    if (strings) shape.strings = [...new Set(strings).intersection(new Set(shape.strings ?? strings))];
    if (rest === false) shape.rest = false;
  }
  return shape;
}

function anyOf(shapes: Shape[]): Shape {
  const shape = pooled(shapes, "anyOf");
  const texts = shapes.filter((each) => allows(each, "string"));
  const objects = shapes.filter((each) => allows(each, "object"));
  if (shapes.every(({ types }) => types)) shape.types = new Set(shapes.flatMap(({ types }) => [...(types ?? [])]));
  if (texts.every(({ strings }) => strings))
    shape.strings = [...new Set(texts.flatMap(({ strings }) => strings ?? []))];
  if (objects.length > 0 && objects.every(({ rest }) => rest === false)) shape.rest = false;
  shape.required = shape.required.filter((name) => objects.every(({ required }) => required.includes(name)));
  return shape;
}

export function shapesOf(source: Bundle): ShapeOf {
  const known = new WeakMap<object, Shape>();

  function computeShape(node: JsonSchema): Shape {
    const target = referent(source, node);
    const conditional = [node.then, node.else].filter(isObject);
    const shapes = [
      ...[...(target ? [target] : []), ...listOf(node.allOf)].map(shapeOf),
      ...[node.anyOf, node.oneOf, conditional.length > 0 && [...conditional, true]]
        .filter((branches) => Array.isArray(branches))
        .map((branches) => anyOf(branches.map(shapeOf))),
    ];
    return shapes.length > 0 ? allOf([ownShape(node), ...shapes]) : ownShape(node);
  }

  function shapeOf(schema: unknown): Shape {
    if (!isObject(schema)) return ANY;
    let shape = known.get(schema);
    if (shape) return shape;
    // A schema that refers to itself at the same place adds nothing the second time.
    known.set(schema, ANY);
    try {
      shape = computeShape(schema);
      known.set(schema, shape);
      return shape;
    } finally {
      if (!shape) known.delete(schema);
    }
  }
  return shapeOf;
}

/** The schema of an object's property, named or not. */
export function propertyOf({ properties, patterns, rest }: Shape, name: string): unknown {
  return properties.get(name) ?? patterns.find(([pattern]) => pattern.test(name))?.[1] ?? rest;
}

/** Appends one step to a JSON Pointer. */
export function pathTo(path: string, step: string | number): string {
  const needsEscaping = typeof step === "string" && /[~/]/.test(step);
  return `${path}/${needsEscaping ? step.replaceAll("~", "~0").replaceAll("/", "~1") : step}`;
}
