import type { Transaction } from "@/db/database";
import { slot } from "@/lib/base/process/slot";
import { database } from "@/lib/platform/storage/database";

const queuesSlot = slot<Map<string, Promise<unknown>>>("writers of conversations");

/**
 * Runs a transaction after this process's earlier ones on the same conversation have ended. They would queue on the
 * conversation's row lock anyway, but each would then hold one of the pool's few connections, which all other requests
 * need.
 */
export function transactInTurn<Result>(
  conversationId: string,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  const queues = queuesSlot.find() ?? new Map<string, Promise<unknown>>();
  queuesSlot.set(queues);
  const result = (queues.get(conversationId) ?? Promise.resolve()).then(() => database().transaction(work));
  const ended: Promise<unknown> = result
    .catch(() => undefined)
    .then(() => {
      const isLastInQueue = queues.get(conversationId) === ended;
      if (isLastInQueue) queues.delete(conversationId);
    });
  queues.set(conversationId, ended);
  return result;
}
