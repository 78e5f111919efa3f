import type { Transaction } from "@/db/database";
import { createId } from "@/lib/base/create-id";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { enqueueDelivery } from "./deliver";
import type { EventName } from "./event-names";

export async function storeEvent(
  transaction: Transaction,
  webhookId: string,
  type: string,
  data: object,
): Promise<void> {
  const id = `msg_${createId()}`;
  const createdAt = new Date();
  const body = JSON.stringify({ type, timestamp: createdAt.toISOString(), data });
  await transaction
    .insert(database().tables.webhookEvents)
    .values({ id, webhookId, type, status: "pending", attempts: 0, nextAttemptAt: createdAt, createdAt, body });
  await enqueueDelivery(transaction, { eventId: id, attempt: 1 });
}

/** Tells the owner's webhooks, if and only if the transaction commits. */
export async function announceEvent(
  transaction: Transaction,
  owner: Owner,
  type: EventName,
  data: object,
): Promise<void> {
  const { webhooks } = database().tables;
  // This no-op update locks the rows, so that no webhook is deleted before its event is stored.
  const all = await transaction
    .update(webhooks)
    .set({ failing: webhooks.failing })
    .where(ownedBy(owner, webhooks))
    .returning({ id: webhooks.id, events: webhooks.events });
  for (const { id, events } of all) if (events.includes(type)) await storeEvent(transaction, id, type, data);
}
