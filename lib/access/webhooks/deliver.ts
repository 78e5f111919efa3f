import { and, eq } from "drizzle-orm";
import { Webhook } from "standardwebhooks";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { createId } from "@/lib/base/create-id";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { enqueueJob, type JobType } from "@/lib/platform/jobs/jobs";
import { fetchOutbound } from "@/lib/platform/outbound/outbound";
import { unseal } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";

const RETRY_MINUTES = [1, 5, 30, 120, 480];
const JITTER = 0.1;
const TIMEOUT_MS = 15_000;
const OLD_SECRET_MS = 24 * 3_600_000;
const RETRIES_AT_ONCE = 16;
const RETRIES_AT_ONCE_FOR_ONE = 2;
const SPACING_MS = 250;

interface Attempt {
  eventId: string;
  attempt: number;
}

type Receiver = Tables["webhooks"]["$inferSelect"];
type Event = Tables["webhookEvents"]["$inferSelect"];
type Outcome = { statusCode: number | null; error: string | null };

async function send(webhook: Receiver, { id, body }: Event, signal: AbortSignal): Promise<Outcome> {
  const { secret, oldSecret, rotatedAt, url } = webhook;
  const now = new Date();
  const isOverlap = oldSecret && rotatedAt && now.getTime() - rotatedAt.getTime() < OLD_SECRET_MS;
  const signatures = [secret, ...(isOverlap ? [oldSecret] : [])].map((sealed) =>
    new Webhook(unseal(sealed, webhook.id)).sign(id, now, body),
  );
  const headers = {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": String(Math.floor(now.getTime() / 1000)),
    "webhook-signature": signatures.join(" "),
  };
  try {
    const request = { url, method: "POST", headers, body, signal, timeoutMs: TIMEOUT_MS, statusOnly: true };
    const { status } = await fetchOutbound(request);
    const note = status >= 300 && status < 400 ? " Redirects are not followed: register the final address." : "";
    return { statusCode: status, error: status < 300 ? null : `It answered ${status}.${note}` };
  } catch (error) {
    if (!isParlorError(error)) throw error;
    return { statusCode: null, error: error.message };
  }
}

/** By webhook id: how many retries this process is sending, and when the last retry that it postponed is due. */
const retrying = new Map<string, { sending: number; bookedUntil: number }>();

/**
 * The delay before the next attempt, or zero if the event is now a dead letter. Manual resends count as attempts, so
 * once `RETRY_MINUTES` is used up, one last attempt waits for the time at which the schedule would have ended.
 */
function delayAfter(attempt: number, { createdAt }: Event): number {
  const minutes = RETRY_MINUTES[attempt - 1];
  if (minutes) return Math.round(minutes * 60_000 * (1 + Math.random() * JITTER));
  return Math.max(0, RETRY_MINUTES.reduce((end, each) => end + each * 60_000, createdAt.getTime()) - Date.now());
}

function postpone(attempt: Attempt, delayMs = 0): Promise<unknown> {
  return database().transaction((transaction) => enqueueJob(transaction, retryJob, attempt, { delayMs }));
}

async function deliver({ eventId, attempt }: Attempt, signal: AbortSignal, isRetryLane: boolean): Promise<void> {
  const { webhooks, webhookEvents: events, webhookDeliveries } = database().tables;
  const due = and(eq(events.id, eventId), eq(events.status, "pending"), eq(events.attempts, attempt - 1));
  const [found] = await database()
    .query.select({ event: events, webhook: webhooks })
    .from(events)
    .innerJoin(webhooks, eq(webhooks.id, events.webhookId))
    .where(due);
  if (!found) return;
  const { event, webhook } = found;
  if (webhook.failing && !isRetryLane) return void (await postpone({ eventId, attempt }));
  const share = retrying.get(webhook.id) ?? { sending: 0, bookedUntil: 0 };
  if (share.sending >= RETRIES_AT_ONCE_FOR_ONE && isRetryLane) {
    share.bookedUntil = Math.max(share.bookedUntil, performance.now()) + SPACING_MS;
    return void (await postpone({ eventId, attempt }, Math.round(share.bookedUntil - performance.now())));
  }

  const createdAt = new Date();
  if (isRetryLane) retrying.set(webhook.id, share);
  share.sending++;
  const outcome = await send(webhook, event, signal).finally(() => {
    share.sending--;
    if (share.sending === 0) retrying.delete(webhook.id);
  });
  const delayMs = outcome.error ? delayAfter(attempt, event) : 0;
  const finalStatus = outcome.error ? "dead" : "delivered";
  await database().transaction(async (transaction) => {
    await transaction
      .update(webhooks)
      .set({ failing: outcome.error !== null })
      .where(eq(webhooks.id, webhook.id));
    const recorded = await transaction
      .update(events)
      .set({
        attempts: attempt,
        status: delayMs ? "pending" : finalStatus,
        nextAttemptAt: delayMs ? new Date(Date.now() + delayMs) : null,
      })
      .where(due)
      .returning({ id: events.id });
    if (recorded.length === 0) return;
    const durationMs = Date.now() - createdAt.getTime();
    await transaction
      .insert(webhookDeliveries)
      .values({ id: createId(), webhookId: webhook.id, eventId, attempt, ...outcome, durationMs, createdAt });
    if (delayMs) await enqueueDelivery(transaction, { eventId, attempt: attempt + 1 }, delayMs);
  });
}

// `maxAttempts` covers only restarts and database outages. When a receiver fails, the job still completes, and the
// retry is a new job.
const common = { concurrency: 4, maxAttempts: 100, retryDelayMs: 1000 };

/**
 * First attempts use this queue. Retries, and all events of a failing webhook, use `retryJob`, where each webhook gets
 * only a few slots, so that a receiver that hangs delays no other.
 */
export const deliveryJob: JobType<Attempt> = {
  ...common,
  name: "webhook",
  run: (attempt, { signal }) => deliver(attempt, signal, false),
};
export const retryJob: JobType<Attempt> = {
  ...common,
  name: "webhook-retry",
  concurrency: RETRIES_AT_ONCE,
  run: (attempt, { signal }) => deliver(attempt, signal, true),
};

export async function enqueueDelivery(transaction: Transaction, attempt: Attempt, delayMs = 0): Promise<void> {
  await enqueueJob(transaction, attempt.attempt === 1 ? deliveryJob : retryJob, attempt, { delayMs });
}
