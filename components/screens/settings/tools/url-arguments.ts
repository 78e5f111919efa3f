import { fieldsOf, type Schema, withFields } from "@/components/widgets/schemas/field-kinds";

const argumentsIn = (url: string): string[] => [...new Set(url.match(/(?<=\{)[^{}]+(?=\})/g))];

/**
 * Keeps a tool's inputs in step with its address: a new {name} becomes a required text, and one that has left the
 * address goes, unless the user has said more about it.
 */
export function withUrlArguments(schema: Schema, urlBefore: string, url: string): Schema {
  const wanted = argumentsIn(url);
  const gone = argumentsIn(urlBefore).filter((name) => !wanted.includes(name));
  const fields = fieldsOf(schema);
  const kept = fields.filter(({ name, schema }) => !gone.includes(name) || Object.keys(schema).length > 1);
  const added = wanted.filter((name) => !fields.some((field) => field.name === name));
  if (kept.length === fields.length && added.length === 0) return schema;
  return withFields(schema, [...kept, ...added.map((name) => ({ name, required: true, schema: { type: "string" } }))]);
}
