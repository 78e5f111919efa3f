const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A value as the cells of one row: an inner object's fields get dotted names, and a list stays whole. */
export function flatten(value: unknown, name = "", cells = new Map<string, unknown>()): Map<string, unknown> {
  const isRoot = !name;
  const hasOwnColumns = isRecord(value) && (isRoot || Object.keys(value).length > 0);
  if (hasOwnColumns) {
    for (const [key, inner] of Object.entries(value)) {
      // Quote a key that is empty or has a dot or a quote, so that it cannot be mistaken for another field's path.
      const step = key === "" || /[."]/.test(key) ? JSON.stringify(key) : key;
      flatten(inner, name ? `${name}.${step}` : step, cells);
    }
    return cells;
  }
  return cells.set(name || "value", value);
}

/** A list gives a row for each item, and anything else one row. */
export const rowsOf = (data: unknown): Map<string, unknown>[] =>
  (Array.isArray(data) ? data : [data]).map((item) => flatten(item));

/** A list of plain values reads as "a; b", unless that would be ambiguous. */
export function cellText(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value !== "object") return String(value);
  const isPlain = (item: unknown): boolean => typeof item !== "object" && item !== "" && !String(item).includes(";");
  return Array.isArray(value) && value.every(isPlain) ? value.join("; ") : JSON.stringify(value);
}
