// Rewrites what the document's generator gets wrong, or what generators of clients cannot read.

interface Schema {
  enum?: unknown[];
  prefixItems?: Schema[];
  allOf?: Schema[];
  anyOf?: Schema[];
  type?: string | string[];
  [keyword: string]: unknown;
}

/** The generator garbles a `/u` pattern, and few languages support Unicode properties. */
function withoutUnicodePattern(schema: Schema): Schema {
  return String(schema.pattern).endsWith("/u") ? { ...schema, pattern: undefined } : schema;
}

/** A generator that knows no tuples needs `items`, and then makes a list. */
function tupleWithItems(schema: Schema): Schema {
  const { prefixItems: members } = schema;
  if (!members) return schema;
  const areAlike = new Set(members.map((member) => JSON.stringify(member))).size === 1;
  return { ...schema, minItems: members.length, maxItems: members.length, items: areAlike ? members[0] : {} };
}

/** The generator writes a reference that may be null as `allOf`, which null can never satisfy. */
function nullableReference(schema: Schema): Schema {
  const { allOf, ...rest } = schema;
  if (!allOf?.[1]?.type?.includes("null")) return schema;
  return { ...rest, anyOf: [...allOf.slice(0, 1), { type: "null" }] };
}

/** Without a format, generators take an integer to have 32 bits. */
function wideInteger(schema: Schema): Schema {
  const isWide = [schema.type].flat().includes("integer") && Number(schema.maximum) >= 2 ** 31;
  return isWide ? { ...schema, format: "int64" } : schema;
}

/** Generators make enums of texts only. The server still takes no other value. */
function describedLiteral(schema: Schema): Schema {
  const { enum: values, ...rest } = schema;
  const isLiteral = Array.isArray(values) && values.length === 1 && typeof values[0] !== "string";
  return isLiteral && Array.isArray(schema.type) ? { ...rest, description: `Only ${values[0]}, or null.` } : schema;
}

/** A text in one of several formats is a text. Generators would make a class for it, which no query can hold. */
function plainText(schema: Schema): Schema {
  const { anyOf, ...rest } = schema;
  return anyOf?.every(({ type, format }) => type === "string" && format) ? { ...rest, type: "string" } : schema;
}

/** With a default, a generated class fills in the one value that its `type` or `role` can have. */
function filledTag(schema: Schema): Schema {
  const isTag = schema.type === "string" && schema.enum?.length === 1;
  return isTag ? { ...schema, default: schema.enum?.[0] } : schema;
}

const rewrites = [withoutUnicodePattern, tupleWithItems, nullableReference, wideInteger, describedLiteral, plainText];

/** A copy of an OpenAPI document with each of these rewritten. */
export function portable<Document>(document: Document): Document {
  const rewrite = (name: string, value: unknown): unknown => {
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    if (!isObject) return value;
    const schema = ["type", "role"].includes(name) ? filledTag(value as Schema) : (value as Schema);
    return rewrites.reduce((current, next) => next(current), schema);
  };
  return JSON.parse(JSON.stringify(document, rewrite)) as Document;
}
