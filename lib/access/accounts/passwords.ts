import { createHmac } from "node:crypto";
import { hashPassword, verifyPassword } from "better-auth/crypto";
import { and, eq, isNotNull } from "drizzle-orm";
import { z } from "zod";
import type { Transaction } from "@/db/database";
import { recordEvent } from "@/lib/access/audit/audit";
import { createId } from "@/lib/base/create-id";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { deriveKey } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";
import { findUser, type User } from "./users";

const WINDOW_MS = 15 * 60_000;
const ATTEMPTS = { account: 10, address: 100 };

export const passwordInput = z.string().min(10, "A password has at least 10 characters").max(200);
export { hashPassword };

const subjectOf = (name: string): string =>
  `sign-in:${createHmac("sha256", deriveKey("sign-in")).update(name).digest("base64url")}`;

/** Counts an attempt before the password is checked, so that parallel attempts cannot exceed the limit. */
export async function countAttempt(kind: keyof typeof ATTEMPTS, name: string): Promise<void> {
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
    if (counts.day >= ATTEMPTS[kind])
      throw new ParlorError(
        "RATE_LIMIT_EXCEEDED",
        `There have been too many attempts. Try again in ${Math.ceil(retryAfterMs / 60_000)} minutes, or ask an admin for a reset link.`,
        { retryAfterMs },
      );
    await transaction
      .update(callCounts)
      .set({ ...counts, day: counts.day + 1 })
      .where(eq(callCounts.subject, subject));
  });
}

async function hashOf(userId: string): Promise<string | undefined> {
  const {
    query,
    tables: { accounts },
  } = database();
  const [row] = await query
    .select({ hash: accounts.password })
    .from(accounts)
    .where(and(eq(accounts.userId, userId), isNotNull(accounts.password)));
  return row?.hash ?? undefined;
}

export const hasPassword = async ({ id }: Pick<User, "id">): Promise<boolean> => (await hashOf(id)) !== undefined;

/** An unknown address takes as long as a wrong password and gets the same answer, so accounts cannot be probed. */
export async function isPasswordOf(email: string, password: string): Promise<boolean> {
  await countAttempt("account", email);
  const user = await findUser(email);
  const hash = user && (await hashOf(user.id));
  if (!hash) {
    // Take as long as a real check would.
    await hashPassword(password);
    return false;
  }
  if (!(await verifyPassword({ hash, password }))) return false;
  const { query, tables } = database();
  await query.delete(tables.callCounts).where(eq(tables.callCounts.subject, subjectOf(email)));
  return true;
}

export async function checkSignIn(email: string, password: string, address: string): Promise<User> {
  await countAttempt("address", address);
  const isRight = await isPasswordOf(email, password);
  const user = await findUser(email);
  if (isRight && user && !user.disabled) return user;
  await recordEvent(null, "sign-in.failed", { target: user?.id, detail: address });
  throw new ParlorError(
    "FORBIDDEN",
    isRight ? "This account has been disabled. Ask an admin." : "The address or the password is wrong.",
    { cause: isRight ? "disabled" : "wrong-password" },
  );
}

export async function storePassword(
  transaction: Transaction,
  { id: userId, email }: User,
  hash: string,
): Promise<void> {
  const { accounts, callCounts } = database().tables;
  const now = new Date();
  await transaction.delete(accounts).where(and(eq(accounts.userId, userId), isNotNull(accounts.password)));
  await transaction.insert(accounts).values({
    id: createId(),
    userId,
    accountId: userId,
    providerId: "credential",
    password: hash,
    createdAt: now,
    updatedAt: now,
  });
  await transaction.delete(callCounts).where(eq(callCounts.subject, subjectOf(email)));
}
