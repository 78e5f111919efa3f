import { isDatabaseOutage } from "./database-faults";

/**
 * Does `work` for each item in turn. One that fails does not keep the rest from their turn: the first failure is thrown
 * at the end. Only an outage of the database, which would fail them all, ends the sweep at once.
 */
export async function sweep<Item>(items: Iterable<Item>, work: (item: Item) => Promise<unknown>): Promise<void> {
  const failures: unknown[] = [];
  for (const item of items) {
    try {
      await work(item);
    } catch (error) {
      if (isDatabaseOutage(error)) throw error;
      if (failures.length === 0) failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}
