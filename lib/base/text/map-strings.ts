const isDigits = (value: unknown): boolean =>
  typeof value === "number" || (typeof value === "string" && /^\d+$/.test(value));

/**
 * Applies `rewrite` to each string in a JSON value, and with `keysToo` also to each key and each number's text.
 * Unchanged values keep their identity, so a number stays a number unless `rewrite` changed it. Only its key tells what
 * a run of digits is, so one stays as it is if `rewrite` leaves the two together unchanged.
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
  const mapped = entries.map(([key, inner]) => {
    const hasKey = keysToo && !isList;
    const pair = hasKey && isDigits(inner) && `${JSON.stringify(key)}:${JSON.stringify(inner)}`;
    const isKept = pair && rewrite(pair) === pair;
    return [hasKey ? rewrite(key) : key, isKept ? inner : mapStrings(inner, rewrite, keysToo)] as const;
  });
  const isUnchanged = mapped.every(([key, inner], index) => key === entries[index]?.[0] && inner === entries[index][1]);
  if (isUnchanged) return value;
  return (isList ? mapped.map(([, inner]) => inner) : Object.fromEntries(mapped)) as Value;
}
