import { isObject, type JsonSchema } from "./json-schema";
import { mapSchema, resolvePointer } from "./map-schema";

const PREFIX = "#/$defs/";
const NAMING = ["$schema", "$id", "id", "$anchor", "$dynamicAnchor", "$recursiveAnchor", "$comment", "$async"];

/** A schema whose references all have the form `#/$defs/NAME`, so that any piece of it can be cut out. */
export interface Bundle {
  root: JsonSchema;
  /** The targets of the references, by NAME. `root` itself has no `$defs`. */
  definitions: Map<string, JsonSchema>;
}

function namedNodes(schema: JsonSchema): Map<string, JsonSchema> {
  const named = new Map<string, JsonSchema>();
  mapSchema(schema, (node) => {
    for (const id of [node.$id, node.id]) if (typeof id === "string") named.set(id.replace(/#$/, ""), node);
    for (const anchor of [node.$anchor, node.$dynamicAnchor])
      if (typeof anchor === "string") named.set(`#${anchor}`, node);
    return node;
  });
  return named;
}

/** A reference that cannot be followed here is dropped, so a bundle may allow more than its schema. */
export function bundle(schema: JsonSchema): Bundle {
  const named = namedNodes(schema);
  const names = new Map<JsonSchema, string>();
  const taken = new Set<string>();

  function follow(reference: string): JsonSchema | undefined {
    const [base = "", fragment = ""] = reference.split("#");
    const holder = base ? (named.get(base) ?? [...named].find(([id]) => id.endsWith(`/${base}`))?.[1]) : schema;
    return named.get(reference) ?? (holder && resolvePointer(holder, `#${fragment}`)) ?? named.get(`#${fragment}`);
  }

  function nameOf(target: JsonSchema, reference: string): string {
    const known = names.get(target);
    if (known) return known;
    const stem = /\w{1,40}$/.exec(reference.slice(-40))?.[0] ?? "root";
    let name = stem;
    for (let number = names.size; taken.has(name); number++) name = `${stem}${number}`;
    names.set(target, name);
    taken.add(name);
    return name;
  }

  const rewrite = (node: JsonSchema): JsonSchema =>
    mapSchema(node, ({ definitions: _old, $defs: _new, $ref, $dynamicRef, $recursiveRef, ...own }) => {
      for (const keyword of NAMING) delete own[keyword];
      const reference = $ref ?? $dynamicRef ?? $recursiveRef;
      const target = typeof reference === "string" && follow(reference);
      return target ? { $ref: PREFIX + nameOf(target, reference), ...own } : own;
    });

  const inUse = ({ definitions: _old, $defs: _new, ...node }: JsonSchema): JsonSchema => rewrite(node);
  const root = inUse(schema);
  const definitions = new Map<string, JsonSchema>();
  // The loop also visits the names that it adds.
  for (const [target, name] of names) definitions.set(name, inUse(target));
  return { root, definitions };
}

export function referent({ definitions }: Pick<Bundle, "definitions">, node: JsonSchema): JsonSchema | undefined {
  return typeof node.$ref === "string" ? definitions.get(node.$ref.slice(PREFIX.length)) : undefined;
}

const usedBy = new WeakMap<JsonSchema, string[]>();

function namesUsedBy(node: JsonSchema): string[] {
  const known = usedBy.get(node);
  if (known) return known;
  const names: string[] = [];
  mapSchema(node, (inner) => {
    if (typeof inner.$ref === "string") names.push(inner.$ref.slice(PREFIX.length));
    return inner;
  });
  usedBy.set(node, names);
  return names;
}

/** The definitions that a piece of a bundle needs. */
export function definitionsFor({ definitions }: Bundle, piece: unknown): [string, JsonSchema][] {
  const names = new Set(isObject(piece) ? namesUsedBy(piece) : []);
  for (const name of names) for (const inner of namesUsedBy(definitions.get(name) ?? {})) names.add(inner);
  return [...names].map((name) => [name, definitions.get(name) ?? {}]);
}

/** A piece of a bundle as a schema of its own. */
export function standalone(source: Bundle, piece: JsonSchema): JsonSchema {
  const needed = definitionsFor(source, piece);
  return needed.length > 0 ? { ...piece, $defs: Object.fromEntries(needed) } : piece;
}
