export const MAX_NESTING = 100;

/** Writing a value as JSON recurses, so one that nests too deep would overflow the stack. */
export function nestsTooDeep(value: unknown, levels = MAX_NESTING): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => nestsTooDeep(inner, levels - 1));
}
