/** Few enough rows for one statement's parameters on either engine. */
const ROWS_PER_STATEMENT = 500;

export function* inBatches<Item>(items: Item[], size = ROWS_PER_STATEMENT): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}
