/** A JSON value with each of its strings rewritten. What does not change is the same object as before. */
export function mapStrings<Value>(value: Value, rewrite: (text: string) => string): Value {
  if (typeof value === "string") return rewrite(value) as Value;
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value) as [string, unknown][];
  const mapped = entries.map(([key, inner]) => [key, mapStrings(inner, rewrite)] as const);
  if (mapped.every(([, inner], index) => inner === entries[index]?.[1])) return value;
  return (Array.isArray(value) ? mapped.map(([, inner]) => inner) : Object.fromEntries(mapped)) as Value;
}
