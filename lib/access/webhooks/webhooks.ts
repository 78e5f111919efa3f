import { randomBytes } from "node:crypto";
import { and, desc, eq } from "drizzle-orm";
import { z } from "zod";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { createId } from "@/lib/base/create-id";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { requireOpenable } from "@/lib/platform/outbound/outbound";
import { seal } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";
import { eventNames } from "./event-names";
import { storeEvent } from "./webhook-events";

const MAX_WEBHOOKS = 50;

const events = z.array(z.enum(eventNames)).min(1, "Choose at least one").max(20);

export const webhookInput = z.strictObject({
  url: z.url({ protocol: /^https?$/, error: "Give a full address, such as https://example.com/hook" }).max(2000),
  events,
});

export const webhookSchema = z
  .object({
    id: z.string(),
    url: z.string(),
    events,
    failing: z.boolean().describe("Whether the last delivery failed."),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: "Webhook" });

export type Webhook = z.infer<typeof webhookSchema>;
type Input = z.infer<typeof webhookInput>;
type Row = Tables["webhooks"]["$inferSelect"];

function toWebhook({ id, url, events, failing, createdAt }: Row): Webhook {
  return { id, url, events: events as Webhook["events"], failing, createdAt: createdAt.toISOString() };
}

const newSecret = (): string => `whsec_${randomBytes(32).toString("base64")}`;

const verify = (transaction: Transaction, webhookId: string): Promise<void> =>
  storeEvent(transaction, webhookId, "webhook.verification", { webhookId });

export async function listWebhooks(actor: Owner): Promise<Webhook[]> {
  const { webhooks } = database().tables;
  const rows = await database()
    .query.select()
    .from(webhooks)
    .where(ownedBy(actor, webhooks))
    .orderBy(desc(webhooks.id));
  return rows.map(toWebhook);
}

export async function requireWebhook(actor: Owner, id: string): Promise<Webhook> {
  return (await listWebhooks(actor)).find((webhook) => webhook.id === id) ?? Promise.reject(notFound("webhook"));
}

export async function createWebhook(actor: Owner, { url, events }: Input): Promise<Webhook & { secret: string }> {
  await requireOpenable(new URL(url));
  if ((await listWebhooks(actor)).length >= MAX_WEBHOOKS)
    throw new ParlorError("CONFLICT", `There can be at most ${MAX_WEBHOOKS} webhooks. Delete one first.`);
  const id = createId();
  const secret = newSecret();
  const row = { id, ...ownerOf(actor), url, events, secret: seal(secret, id), failing: false, createdAt: new Date() };
  await database().transaction(async (transaction) => {
    await transaction.insert(database().tables.webhooks).values(row);
    await verify(transaction, id);
  });
  return { ...toWebhook(row as Row), secret };
}

/** A changed URL is sent a verification event, like a new webhook. Pending events go to the new URL too. */
export async function changeWebhook(actor: Owner, id: string, changes: Partial<Input>): Promise<Webhook> {
  const { webhooks } = database().tables;
  const before = await requireWebhook(actor, id);
  const { url = before.url, events = before.events } = changes;
  if (url !== before.url) await requireOpenable(new URL(url));
  await database().transaction(async (transaction) => {
    const changed = await transaction.update(webhooks).set({ url, events }).where(eq(webhooks.id, id)).returning();
    if (changed.length > 0 && url !== before.url) await verify(transaction, id);
  });
  return requireWebhook(actor, id);
}

export async function rotateSecret(actor: Owner, id: string): Promise<Webhook & { secret: string }> {
  const { webhooks } = database().tables;
  const secret = newSecret();
  const [row] = await database()
    .query.update(webhooks)
    .set({ secret: seal(secret, id), oldSecret: webhooks.secret, rotatedAt: new Date() })
    .where(and(eq(webhooks.id, id), ownedBy(actor, webhooks)))
    .returning();
  if (!row) throw notFound("webhook");
  return { ...toWebhook(row), secret };
}

export async function deleteWebhook(actor: Owner, id: string): Promise<void> {
  const { query, tables } = database();
  await query.delete(tables.webhooks).where(eq(tables.webhooks.id, (await requireWebhook(actor, id)).id));
}
