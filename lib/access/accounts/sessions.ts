import { eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { recordEvent } from "@/lib/access/audit/audit";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { auth } from "./auth";
import { withdrawPhoneLinks } from "./phone-sign-in";
import type { User } from "./users";

/** The bus channel that tells a user's long-lived connections to check their credentials again. */
export const accessChannel = (userId: string): string => `access:${userId}`;

/** The Set-Cookie values of a new sign-in. */
export async function openSession(user: User, headers: Headers, how: string): Promise<string[]> {
  const cookies = await auth().redeemSignInToken(await auth().createSignInToken(user.email), headers);
  await recordEvent({ userId: user.id }, "sign-in.succeeded", { detail: how });
  return cookies;
}

export async function endSessions(transaction: Transaction, userId: string): Promise<void> {
  const { sessions } = database().tables;
  await transaction.delete(sessions).where(eq(sessions.userId, userId));
  await withdrawPhoneLinks(transaction, userId);
  transaction.afterCommit(() => bus().publish(accessChannel(userId), null));
}
