let collator: Intl.Collator | undefined;

/** Sorts "Part 2" before "Part 10". */
export function byName(first: { name: string }, second: { name: string }): number {
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(first.name, second.name);
}
