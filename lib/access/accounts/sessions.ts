import { and, eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { recordEvent } from "@/lib/access/audit/audit";
import { notFound } from "@/lib/base/errors/parlor-error";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { auth } from "./auth";
import { withdrawPhoneLinks } from "./phone-sign-in";
import type { User } from "./users";

/** A session's last use is written at most this often. */
const TOUCH_MS = 600_000;

/** The bus channel that tells a user's long-lived connections to check their credentials again. */
export const accessChannel = (userId: string): string => `access:${userId}`;

/** Undefined without a valid session cookie. */
export async function userIdOfSession(headers: Headers): Promise<string | undefined> {
  const session = await auth().findSession(headers);
  if (session && Date.now() - session.updatedAt.getTime() > TOUCH_MS) {
    const { query, tables } = database();
    const touch = query
      .update(tables.sessions)
      .set({ updatedAt: new Date() })
      .where(eq(tables.sessions.id, session.id));
    // Reading must not wait for this, nor fail with it when the disk is full.
    void touch.catch(() => undefined);
  }
  return session?.userId;
}

/** The Set-Cookie values of a new sign-in. */
export async function openSession(user: User, headers: Headers, how: string): Promise<string[]> {
  const cookies = await auth().redeemSignInToken(await auth().createSignInToken(user.email), headers);
  await recordEvent({ userId: user.id }, "sign-in.succeeded", { detail: how });
  return cookies;
}

/** Ends all of a user's sign-ins, or the one with `sessionId`. */
export async function endSessions(transaction: Transaction, userId: string, sessionId?: string): Promise<void> {
  const { sessions } = database().tables;
  const ended = await transaction
    .delete(sessions)
    .where(and(eq(sessions.userId, userId), sessionId ? eq(sessions.id, sessionId) : undefined))
    .returning({ id: sessions.id });
  if (sessionId && ended.length === 0) throw notFound("sign-in");
  await withdrawPhoneLinks(transaction, userId);
  transaction.afterCommit(() => bus().publish(accessChannel(userId), null));
}
