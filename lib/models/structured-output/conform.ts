import type { Repair } from "@/lib/base/domain/extraction";
import { isObject } from "@/lib/models/json-schema/json-schema";
import { exactNumber, parseLenient, setOwn } from "./lenient-json";
import { allows, isMap, pathTo, propertyOf, type Shape, type ShapeOf, typeOf } from "./shape";

/** How many levels of wrappers `resembles` looks into. Starting at this depth makes it look into none. */
export const LAST_DEPTH = 3;
const PLAIN_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;
// Ambiguous, and so never converted: in much of Europe, 1.234 means 1234.
const GROUPED_NUMBER = /^-?[1-9]\d{0,2}\.\d{3}$/;
const COMMENTARY = /^[_$](?!error)|^(explanation|reasoning|rationale|thoughts?|thinking|confidence)$/i;
const NOT_AN_ANSWER = /^(errors?|examples?|schema)$/i;
// Units whose case must not be corrected: mW is not MW.
const CASED_UNIT = /^[a-zµ][A-Z][A-Za-z]?$/;

/** Normalizes for comparison. Separators are ignored only between letters: A- is not A, and 1-2 is not 12. */
const foldValue = (text: string): string =>
  text
    .normalize("NFKC")
    .trim()
    .toLowerCase()
    .replace(/(?<=\p{L})[\s_-]{1,9}(?=\p{L})/gu, "");
const foldName = (text: string): string =>
  foldValue(text)
    .replace(/^_/, "")
    .replace(/(?<=\p{L})[\s_-](?=\d)/gu, "");

/** Each spelling with the name that it stands for, or with null if it could stand for two. */
type Spellings = Map<string, string | null>;

function spellingsOf(names: [name: string, synonyms: string[]][], fold: (text: string) => string): Spellings {
  const spellings: Spellings = new Map();
  for (const [name, synonyms] of names)
    for (const spelling of [name, ...synonyms].map(fold))
      spellings.set(spelling, spellings.has(spelling) && spellings.get(spelling) !== name ? null : name);
  return spellings;
}

const spelled = { names: new WeakMap<Shape, Spellings>(), values: new WeakMap<Shape, Spellings>() };

function remembered(cache: WeakMap<Shape, Spellings>, shape: Shape, make: () => Spellings): Spellings {
  if (!cache.has(shape)) cache.set(shape, make());
  return cache.get(shape) as Spellings;
}

/** Brings a value to its schema's names and types wherever there is exactly one way to, and lists each change. */
export class Conformer {
  readonly repairs: Repair[] = [];

  constructor(private readonly shapeOf: ShapeOf) {}

  /** Whether a value could be meant as an answer to the schema, right or wrong. */
  resembles(value: unknown, schema: unknown, depth = 0): boolean {
    const shape = this.shapeOf(schema);
    if (depth > LAST_DEPTH) return false;
    if (Array.isArray(value)) {
      if (!allows(shape, "array")) return value.length > 0 && this.resembles(value[0], schema, depth + 1);
      return value.length === 0 || this.resembles(value[0], shape.tuple[0] ?? shape.items, depth + 1);
    }
    if (!isObject(value)) {
      const allowsContainer = allows(shape, "object") || allows(shape, "array");
      return allows(shape, typeOf(value)) || !allowsContainer;
    }
    const keys = Object.keys(value);
    if (allows(shape, "object")) {
      if (shape.properties.size === 0 || isMap(shape)) return true;
      const echoesSchema =
        isObject(value.properties) &&
        value.type === "object" &&
        !shape.properties.has("properties") &&
        Object.keys(value.properties).some((key) => shape.properties.has(key));
      if (echoesSchema) return false;
      if (keys.some((key) => this.namesOf(shape).has(foldName(key)))) return true;
    }
    return keys.length === 1 && this.resembles(value[keys[0] as string], schema, depth + 1);
  }

  /** Takes off what a model has wrapped around its whole answer, and mends what is inside. */
  answer(value: unknown, schema: unknown): unknown {
    const shape = this.shapeOf(schema);
    if (Array.isArray(value) && value.length === 1 && isObject(value[0]) && !allows(shape, "array")) {
      this.note("", "unwrapped", "a list of one item");
      return this.answer(value[0], schema);
    }
    if (!isObject(value)) return this.value(value, schema, "");
    const keys = Object.keys(value);
    const [key, ...others] = keys.filter((each) => keys.length === 1 || !COMMENTARY.test(each));
    if (key === undefined || others.length > 0 || !this.wraps(keys, value[key], schema))
      return this.value(value, schema, "");
    for (const remark of keys) if (remark !== key) this.note(pathTo("", remark), "removed", value[remark]);
    this.note("", "unwrapped", key);
    return this.answer(value[key], schema);
  }

  private wraps(keys: string[], inner: unknown, schema: unknown): boolean {
    const shape = this.shapeOf(schema);
    if (keys.some((key) => NOT_AN_ANSWER.test(key)) || !this.resembles(inner, schema)) return false;
    if (!allows(shape, "object")) return true;
    if (typeof inner !== "object" || keys.some((key) => this.namesOf(shape).has(foldName(key)))) return false;
    // In a map, any name is a field, unless its value could not be one.
    return isMap(shape)
      ? !allows(this.shapeOf(propertyOf(shape, keys[0] ?? "")), typeOf(inner))
      : shape.properties.size > 0;
  }

  private value(value: unknown, schema: unknown, path: string): unknown {
    const shape = this.shapeOf(schema);
    if (typeof value === "string") return this.string(value, schema, path);
    if (isObject(value)) return allows(shape, "object") ? this.object(value, shape, path) : value;
    const wantsText = !allows(shape, "number") && allows(shape, "string") && !shape.strings;
    if (wantsText && Number.isSafeInteger(value)) return this.note(path, "converted", value, String(value));
    if (!Array.isArray(value)) return value;
    if (allows(shape, "array"))
      return value.map((item, index) => this.value(item, shape.tuple[index] ?? shape.items, pathTo(path, index)));
    if (value.length !== 1 || !isObject(value[0]) || !allows(shape, "object")) return value;
    this.note(path, "unwrapped", "a list of one item");
    return this.object(value[0], shape, path);
  }

  private string(text: string, schema: unknown, path: string): unknown {
    const shape = this.shapeOf(schema);
    if (allows(shape, "string") && (!shape.strings || shape.strings.includes(text))) return text;
    const listed = this.valuesOf(shape).get(foldValue(text));
    if (typeof listed === "string") {
      const mayBeAnotherUnit =
        CASED_UNIT.test(listed) && foldValue(text) === foldValue(listed) && text.trim() !== listed;
      if (!mayBeAnotherUnit) return this.note(path, "respelled", text, listed);
    }
    const trimmed = text.trim();
    if (allows(shape, "number") && PLAIN_NUMBER.test(trimmed) && !GROUPED_NUMBER.test(trimmed)) {
      const number = exactNumber(trimmed);
      return Number.isNaN(number) ? number : this.note(path, "converted", text, number);
    }
    if (allows(shape, "boolean") && /^(true|false)$/i.test(trimmed))
      return this.note(path, "converted", text, trimmed.toLowerCase() === "true");
    const parsed = /^[{[]/.test(trimmed) && parseLenient(trimmed, 0, true);
    if (!parsed || !("value" in parsed) || !allows(shape, typeOf(parsed.value))) return text;
    this.note(path, "decoded", "JSON in a string");
    return this.value(parsed.value, schema, path);
  }

  private object(given: Record<string, unknown>, shape: Shape, path: string): unknown {
    const { properties, required } = shape;
    const keys = Object.keys(given);
    const strays = keys.filter((key) => !properties.has(key) && !shape.patterns.some(([pattern]) => pattern.test(key)));
    const claims = Map.groupBy(strays, (key) => this.namesOf(shape).get(foldName(key)));
    const renamed = new Map<string, string>();
    for (const [name, [key, rival]] of claims) {
      if (!name || Object.hasOwn(given, name)) continue;
      const mayRename = !isMap(shape) || required.includes(name);
      if (mayRename && key !== undefined && rival === undefined) renamed.set(key, name);
    }
    // While a field is absent, an unknown name may be that field's: dropping it would lose its value.
    const isComplete = keys.filter((key) => properties.has(key)).length + renamed.size === properties.size;
    const extras = new Set(shape.rest === false ? claims.get(undefined) : []);

    // An extra property may be the real answer if it holds an object, or is named after a field, like corrected_total.
    const isIrrelevant = (key: string): boolean =>
      typeof given[key] !== "object" &&
      ![...properties.keys()].some((name) => name.length > 2 && foldName(key.slice(0, 200)).includes(foldName(name)));

    const isDroppable = (key: string): boolean => COMMENTARY.test(key) || (isComplete && isIrrelevant(key));

    const object: Record<string, unknown> = {};
    for (const key of keys) {
      const name = renamed.get(key) ?? key;
      const value = given[key];
      const schema = propertyOf(shape, name);
      const place = pathTo(path, name);
      if (name !== key) this.note(place, "renamed", key, name);
      const isEmpty = value === null && !allows(this.shapeOf(schema), "null");
      if (extras.has(key) && isDroppable(key)) this.note(place, "removed", value);
      else if (isEmpty && properties.has(name) && !required.includes(name)) this.note(place, "removed", null);
      else setOwn(object, name, this.value(value, schema, place));
    }
    return object;
  }

  private namesOf(shape: Shape): Spellings {
    return remembered(spelled.names, shape, () =>
      spellingsOf(
        [...shape.properties].map(([name, schema]) => [name, this.shapeOf(schema).synonyms]),
        foldName,
      ),
    );
  }

  private valuesOf(shape: Shape): Spellings {
    return remembered(spelled.values, shape, () => {
      const listed = (shape.strings ?? []).map((value): [string, string[]] => [value, []]);
      return spellingsOf([...listed, ...shape.valueSynonyms], foldValue);
    });
  }

  private note<To>(path: string, kind: Repair["kind"], from: unknown, to?: To): To {
    this.repairs.push({ path, kind, from, ...(to !== undefined && { to }) });
    return to as To;
  }
}
