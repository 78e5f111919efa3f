export type Schema = Record<string, unknown>;

/** One property of an object schema, as the field builder edits it. */
export interface SchemaField {
  name: string;
  required: boolean;
  schema: Schema;
}

export const blankObject: Schema = { type: "object", properties: {}, additionalProperties: false };

export const blanks = {
  text: { type: "string" },
  number: { type: "number" },
  integer: { type: "integer" },
  boolean: { type: "boolean" },
  date: { type: "string", format: "date" },
  choice: { type: "string", enum: [] },
  group: blankObject,
} satisfies Record<string, Schema>;

/** A schema that the form has no fields for is "other", and stays as it is. */
export type FieldKind = keyof typeof blanks | "other";

const isSchema = (value: unknown): value is Schema =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function kindOf({ type, enum: values, format }: Schema): FieldKind {
  if (values) return Array.isArray(values) && values.every((value) => typeof value === "string") ? "choice" : "other";
  if (type === "string") return format === "date" ? "date" : "text";
  if (type === "object") return "group";
  return type === "number" || type === "integer" || type === "boolean" ? type : "other";
}

export const isList = ({ type, items }: Schema): boolean => type === "array" && isSchema(items);
export const itemOf = (schema: Schema): Schema => (isList(schema) ? (schema.items as Schema) : schema);
export const withItem = (schema: Schema, item: Schema): Schema => (isList(schema) ? { ...schema, items: item } : item);

/**
 * Gives a field the type of `item`, or of a list of such items. Keywords about the field or the whole schema, such as
 * `description` and `$defs`, stay at the top level.
 */
export function retyped(schema: Schema, item: Schema, asList: boolean): Schema {
  const isOuter = ([keyword]: [string, unknown]): boolean =>
    ["$schema", "$id", "$defs", "definitions", "title", "description", "x-synonyms", "x-evidence"].includes(keyword);
  const outer = Object.fromEntries(Object.entries(schema).filter(isOuter));
  const inner = Object.fromEntries(Object.entries(item).filter((entry) => !isOuter(entry)));
  return asList ? { ...(isList(schema) && schema), ...outer, type: "array", items: inner } : { ...outer, ...inner };
}

/** JSON Schema allows `true` for "any value" and `false` for "no value". */
const fromBooleanSchema = (allowsAny: unknown): Schema => (allowsAny ? {} : { not: {} });

export function fieldsOf({ properties, required }: Schema): SchemaField[] {
  return Object.entries(isSchema(properties) ? properties : {}).map(([name, schema]) => ({
    name,
    required: Array.isArray(required) && required.includes(name),
    schema: isSchema(schema) ? schema : fromBooleanSchema(schema),
  }));
}

export function withFields(object: Schema, fields: SchemaField[]): Schema {
  const required = fields.filter((field) => field.required).map(({ name }) => name.trim());
  return {
    ...object,
    properties: Object.fromEntries(fields.map(({ name, schema }) => [name.trim(), schema])),
    required: required.length > 0 ? required : undefined,
  };
}
