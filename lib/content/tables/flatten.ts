const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export interface Cell {
  value: unknown;
  /** A JSON Pointer. */
  path: string;
}

/** A value as the cells of one row: an inner object's fields get dotted names, and a list stays whole. */
export function cellsOf(value: unknown, path = "", name = "", cells = new Map<string, Cell>()): Map<string, Cell> {
  const isRoot = !name;
  const hasOwnColumns = isRecord(value) && (isRoot || Object.keys(value).length > 0);
  if (hasOwnColumns) {
    for (const [key, inner] of Object.entries(value)) {
      // Quote a key that is empty or has a dot or a quote, so that it cannot be mistaken for another field's path.
      const step = key === "" || /[."]/.test(key) ? JSON.stringify(key) : key;
      cellsOf(
        inner,
        `${path}/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`,
        name ? `${name}.${step}` : step,
        cells,
      );
    }
    return cells;
  }
  return cells.set(name || "value", { value, path });
}

/** A list gives a row for each item, and anything else one row. */
export const rowsOf = (data: unknown, path = ""): Map<string, Cell>[] =>
  Array.isArray(data) ? data.map((item, index) => cellsOf(item, `${path}/${index}`)) : [cellsOf(data, path)];

/** For each path, the entries at it or below it. */
export function byEnclosingPath<Entry extends { path: string }>(entries: Entry[] = []): Map<string, Entry[]> {
  const below = new Map<string, Entry[]>();
  for (const entry of entries) {
    const steps = entry.path.split("/");
    for (let length = 1; length <= steps.length; length++) {
      const path = steps.slice(0, length).join("/");
      if (!below.get(path)?.push(entry)) below.set(path, [entry]);
    }
  }
  return below;
}

/** A list of plain values reads as "a; b", unless that would be ambiguous. */
export function cellText(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value !== "object") return String(value);
  const isPlain = (item: unknown): boolean => typeof item !== "object" && item !== "" && !String(item).includes(";");
  return Array.isArray(value) && value.every(isPlain) ? value.join("; ") : JSON.stringify(value);
}
