export const MAX_NESTING = 100;

/** Writing a value as JSON recurses, so one that nests too deep would overflow the stack. */
export function nestsTooDeep(value: unknown, levels = MAX_NESTING): boolean {
  return (
    typeof value === "object" &&
    value !== null &&
    (levels === 0 || Object.values(value).some((inner) => nestsTooDeep(inner, levels - 1)))
  );
}
