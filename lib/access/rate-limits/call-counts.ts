import { createHmac } from "node:crypto";
import { eq, lt } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { settings } from "@/lib/base/config/settings";
import type { RateLimit } from "@/lib/base/domain/allowances";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { formatCount } from "@/lib/base/text/format-count";
import type { Allowance, Owner } from "@/lib/platform/actor";
import { bus } from "@/lib/platform/events/bus";
import { deriveKey } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

type Counts = Tables["callCounts"]["$inferSelect"];

/** One counter of calls, and the limit that applies to it. `who` names it in error messages. */
interface Bucket {
  subject: string;
  who: string;
  limit: RateLimit;
}

type Window = Allowance & { name: "minute" | "day"; who: string };

/** An end user's calls also count for the key, so a caller cannot evade the limit by inventing end users. */
function bucketsOf({ userId, via = {} }: Owner, endUser?: string): Bucket[] {
  const { keyId, meter } = via;
  const subject = keyId ? `key:${keyId}` : `user:${userId}`;
  const usual = settings().rateLimit;
  const buckets = [{ subject, who: keyId ? "This key" : "This account", limit: { ...usual, ...meter?.limit } }];
  if (endUser) {
    const name = createHmac("sha256", deriveKey("end users")).update(endUser).digest("base64url");
    buckets.push({ subject: `${subject}:${name}`, who: "This end user", limit: { ...usual, ...meter?.endUserLimit } });
  }
  return buckets.filter(({ limit }) => limit.minute ?? limit.day);
}

/**
 * The counts as they stand at `now`: a window that has ended begins anew. So does one that ends later than any could,
 * because the clock has been set back since. The clocks of two instances may differ by a minute.
 */
function current(subject: string, stored: Counts | undefined, now: number): Counts {
  const midnightAfter = (time: number): number => time - (time % DAY_MS) + DAY_MS;
  const isOpen = (endsAt: Date, latest: number): boolean => endsAt.getTime() > now && endsAt.getTime() <= latest;
  const isSameMinute = stored && isOpen(stored.minuteEndsAt, now + 2 * MINUTE_MS);
  const isSameDay = stored && isOpen(stored.dayEndsAt, midnightAfter(now + MINUTE_MS));
  return {
    subject,
    minute: isSameMinute ? stored.minute : 0,
    minuteEndsAt: isSameMinute ? stored.minuteEndsAt : new Date(now + MINUTE_MS),
    day: isSameDay ? stored.day : 0,
    dayEndsAt: isSameDay ? stored.dayEndsAt : new Date(midnightAfter(now)),
  };
}

function windowsOf({ limit, who }: Bucket, counts: Counts): Window[] {
  return (["minute", "day"] as const).flatMap((name) => {
    const most = limit[name];
    const resetAt = counts[`${name}EndsAt`].getTime();
    return most ? { name, who, limit: most, remaining: Math.max(0, most - counts[name]), resetAt } : [];
  });
}

const tightest = (windows: Window[]): Window | undefined =>
  windows.toSorted((first, second) => first.remaining - second.remaining || second.resetAt - first.resetAt)[0];

function refuse({ via }: Owner, window: Window, needed = 1): never {
  const { name, who, limit, remaining, resetAt } = window;
  if (via?.meter) via.meter.allowance = window;
  const retryAfterMs = Math.max(1, resetAt - Date.now());
  const when = name === "minute" ? `in ${Math.ceil(retryAfterMs / 1000)} s` : "after midnight UTC";
  const rule = `${who} may make ${formatCount(limit)} model ${limit === 1 ? "call" : "calls"} a ${name}`;
  const problem =
    needed > 1
      ? `${rule} and has ${formatCount(remaining)} left, but this takes ${formatCount(needed)}. Send less`
      : `${rule}. Try again ${when}`;
  throw new ParlorError("RATE_LIMIT_EXCEEDED", `${problem}, or ask an admin to raise the limit.`, {
    window: name,
    limit,
    retryAfterMs,
  });
}

/**
 * Counts a call in the transaction that starts it, so one that is refused later costs nothing. A batch counts once for
 * the minute, and each of its `rows` for the day. Work that Parlor starts itself has no meter.
 */
export async function countCall(
  transaction: Transaction,
  actor: Owner,
  { endUser, rows = 1 }: { endUser?: string; rows?: number } = {},
): Promise<void> {
  const meter = actor.via?.meter;
  if (!meter) return;
  const { callCounts } = database().tables;
  const windows: Window[] = [];
  for (const bucket of bucketsOf(actor, endUser)) {
    const { subject } = bucket;
    const [stored] = await transaction
      .insert(callCounts)
      .values(current(subject, undefined, Date.now()))
      .onConflictDoUpdate({ target: callCounts.subject, set: { subject } })
      .returning();
    const counts = current(subject, stored, Date.now());
    const costs = { minute: 1, day: rows };
    const short = windowsOf(bucket, counts).findLast(({ name, remaining }) => remaining < costs[name]);
    if (short) refuse(actor, short, costs[short.name]);
    const spent = { ...counts, minute: counts.minute + 1, day: counts.day + rows };
    await transaction.update(callCounts).set(spent).where(eq(callCounts.subject, subject));
    windows.push(...windowsOf(bucket, spent));
    transaction.afterCommit(() => bus().remember(`calls:${subject}`, spent, spent.minuteEndsAt));
  }
  transaction.afterCommit(() => {
    meter.allowance = tightest(windows);
  });
}

/** Refuses a caller whose counts in Redis show a spent limit, before the database or the request body is touched. */
export async function refuseFlood(actor: Owner): Promise<void> {
  const [bucket] = bucketsOf(actor);
  const known = bucket && (await bus().recall<Counts>(`calls:${bucket.subject}`));
  if (!bucket || !known) return;
  const stored = { ...known, minuteEndsAt: new Date(known.minuteEndsAt), dayEndsAt: new Date(known.dayEndsAt) };
  const window = tightest(windowsOf(bucket, current(bucket.subject, stored, Date.now())));
  if (window?.remaining === 0) refuse(actor, window);
}

/** The caller's allowance in the window with the fewest calls left. Undefined if the caller has no limit. */
export async function readAllowance(actor: Owner): Promise<Allowance | undefined> {
  const {
    query,
    tables: { callCounts },
  } = database();
  const [bucket] = bucketsOf(actor);
  if (actor.via?.meter?.allowance || !bucket) return actor.via?.meter?.allowance;
  const [stored] = await query.select().from(callCounts).where(eq(callCounts.subject, bucket.subject));
  return tightest(windowsOf(bucket, current(bucket.subject, stored, Date.now())));
}

export async function purgeCallCounts(): Promise<void> {
  const { query, tables } = database();
  await query.delete(tables.callCounts).where(lt(tables.callCounts.dayEndsAt, new Date(Date.now() - MINUTE_MS)));
}
