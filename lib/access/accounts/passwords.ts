import { hashPassword, verifyPassword } from "better-auth/crypto";
import { and, eq, isNotNull } from "drizzle-orm";
import { z } from "zod";
import type { Transaction } from "@/db/database";
import { recordEvent } from "@/lib/access/audit/audit";
import { createId } from "@/lib/base/create-id";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { database } from "@/lib/platform/storage/database";
import { countAttempt, forgetAttempts } from "./attempts";
import { findUser, type User, type UserRow } from "./users";

export const passwordInput = z.string().min(10, "A password has at least 10 characters").max(200);
export { hashPassword };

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
  await forgetAttempts(email);
  return true;
}

/** Guards what a borrowed browser must not be enough for. Passes for a user who has no password. */
export async function requirePassword(user: User, given = ""): Promise<void> {
  if ((await hasPassword(user)) && !(await isPasswordOf(user.email, given)))
    throw new ParlorError("FORBIDDEN", "Your present password is missing or wrong.", { cause: "wrong-password" });
}

export async function checkSignIn(email: string, password: string, address: string): Promise<UserRow> {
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
  const { accounts } = database().tables;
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
  await forgetAttempts(email, transaction);
}
