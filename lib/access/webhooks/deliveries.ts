import { and, desc, eq, lt } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors/parlor-error";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { deleteInSteps } from "@/lib/platform/storage/in-steps";
import { olderThan, type Page, pageOf, type PageRequest } from "@/lib/platform/storage/page";
import { enqueueDelivery } from "./deliver";
import { requireWebhook } from "./webhooks";

export const eventStatus = z.enum(["pending", "delivered", "dead"]);

export const deliverySchema = z
  .object({
    id: z.string(),
    eventId: z.string().describe("Sent as webhook-id, the same in every attempt."),
    event: z.string(),
    taskId: z.string().nullable().describe("The task that the event tells of."),
    attempt: z.number(),
    status: z.enum(["succeeded", "failed"]),
    statusCode: z.number().nullable().describe("Null if there was no answer."),
    error: z.string().nullable(),
    durationMs: z.number(),
    createdAt: z.iso.datetime(),
    eventStatus: eventStatus.describe("What has become of the event since. A dead one is not tried again by itself."),
    nextAttemptAt: z.iso.datetime().nullable().describe("Only on an event's latest attempt."),
  })
  .meta({ id: "Delivery" });

export type Delivery = z.infer<typeof deliverySchema>;

/** Newest first. */
export async function listDeliveries(
  actor: Owner,
  webhookId: string,
  { limit, cursor, eventStatus }: PageRequest & { eventStatus?: Delivery["eventStatus"] },
): Promise<Page<Delivery>> {
  const { webhookDeliveries: deliveries, webhookEvents: events } = database().tables;
  await requireWebhook(actor, webhookId);
  const { type, status, attempts, nextAttemptAt, body } = events;
  const rows = await database()
    .query.select({ delivery: deliveries, event: { type, status, attempts, nextAttemptAt, body } })
    .from(deliveries)
    .innerJoin(events, eq(events.id, deliveries.eventId))
    .where(
      and(
        eq(deliveries.webhookId, webhookId),
        eventStatus && eq(status, eventStatus),
        olderThan(cursor, deliveries.createdAt, deliveries.id),
      ),
    )
    .orderBy(desc(deliveries.createdAt), desc(deliveries.id))
    .limit(limit + 1);
  const items = rows.map(({ delivery: { webhookId: _webhookId, createdAt, ...delivery }, event }): Delivery => ({
    ...delivery,
    event: event.type,
    taskId: (JSON.parse(event.body) as { data: { taskId?: string } }).data.taskId ?? null,
    status: delivery.error ? "failed" : "succeeded",
    createdAt: createdAt.toISOString(),
    eventStatus: event.status,
    nextAttemptAt: event.attempts === delivery.attempt ? (event.nextAttemptAt?.toISOString() ?? null) : null,
  }));
  return pageOf(items, limit, ({ createdAt }) => new Date(createdAt));
}

/** Sends an event again now, with the same id and body. A dead letter gets this one attempt. */
export async function resendEvent(actor: Owner, webhookId: string, eventId: string): Promise<void> {
  const { webhookEvents: events } = database().tables;
  await requireWebhook(actor, webhookId);
  await database().transaction(async (transaction) => {
    const [event] = await transaction
      .update(events)
      .set({ status: "pending", nextAttemptAt: new Date() })
      .where(and(eq(events.id, eventId), eq(events.webhookId, webhookId)))
      .returning({ attempts: events.attempts });
    if (!event) throw notFound("event");
    await enqueueDelivery(transaction, { eventId, attempt: event.attempts + 1 });
  });
}

export async function purgeWebhookEvents(before: Date): Promise<void> {
  const { tables } = database();
  await deleteInSteps(tables.webhookEvents, lt(tables.webhookEvents.createdAt, before));
}
