import { createHmac } from "node:crypto";
import { eq } from "drizzle-orm";
import type { Queries } from "@/db/database";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { deriveKey } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";

const WINDOW_MS = 15 * 60_000;
/** Allowed in a window: passwords for an account, anything from a network address, codes for an account, and one code. */
const ATTEMPTS = { account: 10, address: 100, codes: 10, sameCode: 1 };

type Kind = keyof typeof ATTEMPTS;

const subjectOf = (name: string): string =>
  `sign-in:${createHmac("sha256", deriveKey("sign-in")).update(name).digest("base64url")}`;

function tooMany(kind: Kind, retryAfterMs: number): ParlorError {
  if (kind === "sameCode")
    return new ParlorError("FORBIDDEN", "That code has been entered already. Use the next one.", {
      cause: "wrong-code",
    });
  const minutes = Math.ceil(retryAfterMs / 60_000);
  const message =
    kind === "codes"
      ? `There have been too many wrong codes. Try again in ${minutes} minutes.`
      : `There have been too many attempts. Try again in ${minutes} minutes, or ask an admin for a reset link.`;
  return new ParlorError("RATE_LIMIT_EXCEEDED", message, { retryAfterMs });
}

/** Counts an attempt before it is checked, so that parallel attempts cannot exceed the limit. */
export async function countAttempt(kind: Kind, name: string): Promise<void> {
  const { callCounts } = database().tables;
  const subject = subjectOf(name);
  await database().transaction(async (transaction) => {
    const endsAt = new Date(Date.now() + WINDOW_MS);
    const fresh = { subject, minute: 0, minuteEndsAt: endsAt, day: 0, dayEndsAt: endsAt };
    const [stored] = await transaction
      .insert(callCounts)
      .values(fresh)
      .onConflictDoUpdate({ target: callCounts.subject, set: { subject } })
      .returning();
    const leftMs = (stored?.dayEndsAt.getTime() ?? 0) - Date.now();
    // A window that is longer than any should be dates from before the clock was set back.
    const counts = stored && leftMs > 0 && leftMs <= 2 * WINDOW_MS ? stored : fresh;
    const retryAfterMs = counts.dayEndsAt.getTime() - Date.now();
    if (counts.day >= ATTEMPTS[kind]) throw tooMany(kind, retryAfterMs);
    await transaction
      .update(callCounts)
      .set({ ...counts, day: counts.day + 1 })
      .where(eq(callCounts.subject, subject));
  });
}

export async function forgetAttempts(name: string, queries: Queries = database().query): Promise<void> {
  const { callCounts } = database().tables;
  await queries.delete(callCounts).where(eq(callCounts.subject, subjectOf(name)));
}
