/**
 * A JSON value with each of its strings, keys and numbers rewritten as text. What does not change is the same as before,
 * so a number stays one unless it was rewritten.
 */
export function mapStrings<Value>(value: Value, rewrite: (text: string) => string, keysToo = true): Value {
  if (typeof value === "string") return rewrite(value) as Value;
  if (typeof value === "number" && keysToo) {
    const rewritten = rewrite(String(value));
    return rewritten === String(value) ? value : (rewritten as Value);
  }
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value) as [string, unknown][];
  const isList = Array.isArray(value);
  const mapped = entries.map(
    ([key, inner]) => [keysToo && !isList ? rewrite(key) : key, mapStrings(inner, rewrite, keysToo)] as const,
  );
  if (mapped.every(([key, inner], index) => key === entries[index]?.[0] && inner === entries[index][1])) return value;
  return (isList ? mapped.map(([, inner]) => inner) : Object.fromEntries(mapped)) as Value;
}
