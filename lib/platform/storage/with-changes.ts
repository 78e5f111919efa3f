/** A PATCH: a field that is left out stays, and one that is null goes. */
export function withChanges<Value extends object>(
  value: Value | null | undefined,
  changes: { [Name in keyof Value]?: Value[Name] | null },
): Value {
  const given = Object.entries(changes).filter(([, change]) => change !== undefined);
  return Object.fromEntries(
    Object.entries({ ...value, ...Object.fromEntries(given) }).filter(([, field]) => field !== null),
  ) as Value;
}
