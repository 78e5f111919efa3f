import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";

export function webhookTables(
  { table, index, text, integer, boolean, time, json, content, label }: ColumnKit,
  owner: OwnerColumns,
) {
  const webhooks = table(
    "webhooks",
    {
      id: text().primaryKey(),
      ...owner(),
      url: content<string>().notNull(),
      events: json<string[]>().notNull(),
      /** Encrypted, like `oldSecret`. For a while after a rotation, deliveries are signed with both. */
      secret: label().notNull(),
      oldSecret: label(),
      rotatedAt: time(),
      /** Whether the last delivery failed. */
      failing: boolean().notNull(),
      createdAt: time().notNull(),
    },
    (row) => [index("webhooks_by_user").on(row.userId)],
  );
  const webhookId = () =>
    text()
      .notNull()
      .references(() => webhooks.id, { onDelete: "cascade" });

  const webhookEvents = table(
    "webhook_events",
    {
      id: text().primaryKey(),
      webhookId: webhookId(),
      type: text().notNull(),
      status: text().$type<"pending" | "delivered" | "dead">().notNull(),
      attempts: integer().notNull(),
      nextAttemptAt: time(),
      createdAt: time().notNull(),
      body: content<string>().notNull(),
    },
    (row) => [index("webhook_events_by_webhook").on(row.webhookId, row.status)],
  );

  const webhookDeliveries = table(
    "webhook_deliveries",
    {
      id: text().primaryKey(),
      webhookId: webhookId(),
      eventId: text()
        .notNull()
        .references(() => webhookEvents.id, { onDelete: "cascade" }),
      attempt: integer().notNull(),
      statusCode: integer(),
      durationMs: integer().notNull(),
      createdAt: time().notNull(),
      error: content<string>(),
    },
    (row) => [
      index("webhook_deliveries_by_time").on(row.webhookId, row.createdAt),
      index("webhook_deliveries_by_event").on(row.eventId),
    ],
  );

  return { webhooks, webhookEvents, webhookDeliveries };
}
