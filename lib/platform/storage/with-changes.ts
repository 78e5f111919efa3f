/** Applies a PATCH, one level deep: an absent field is kept, and a null field is removed. */
export function withChanges<Value extends object>(
  value: Value | null | undefined,
  changes: { [Name in keyof Value]?: Value[Name] | null },
): Value {
  const given = Object.entries(changes).filter(([, change]) => change !== undefined);
  return Object.fromEntries(
    Object.entries({ ...value, ...Object.fromEntries(given) }).filter(([, field]) => field !== null),
  ) as Value;
}
