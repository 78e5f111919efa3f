import { and, eq } from "drizzle-orm";
import { recordEvent } from "@/lib/access/audit/audit";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Actor } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { countAttempt, forgetAttempts } from "./attempts";
import { auth } from "./auth";
import { hasPassword, requirePassword } from "./passwords";
import { normalizeCode } from "./recovery-codes";
import { endSessions } from "./sessions";
import { requireSelf, type User, type UserRow } from "./users";

/** What a user puts into their authenticator app, and what they keep for when it is lost. */
export interface Enrollment {
  /** An otpauth:// address, for a QR code. */
  uri: string;
  recoveryCodes: string[];
}

const wrongCode = (): ParlorError =>
  new ParlorError("FORBIDDEN", "The code is wrong. If it is the newest, check your phone's clock.", {
    cause: "wrong-code",
  });
const changedMeanwhile = (): ParlorError =>
  new ParlorError("CONFLICT", "Two-step sign-in has been changed in another window. Load Parlor again.");

const attemptsOf = (userId: string): string => `codes of ${userId}`;

/** The user of a signed-in browser, whose second factor must be in the state that the page showed. */
async function requireBrowserUser(actor: Actor, expected: "on" | "off"): Promise<UserRow> {
  if (actor.via?.keyId) throw new ParlorError("FORBIDDEN", "An API key cannot change two-step sign-in.");
  const user = await requireSelf(actor);
  if (user.twoFactorEnabled !== (expected === "on")) throw changedMeanwhile();
  return user;
}

/** RFC 6238 forbids taking a code twice, and better-auth does not see to that. */
async function countCode(user: User, code: string): Promise<void> {
  await countAttempt("codes", attemptsOf(user.id));
  await countAttempt("sameCode", `${code} of ${user.id}`);
}

export async function beginSecondFactor(actor: Actor, headers: Headers, password: string): Promise<Enrollment> {
  const user = await requireBrowserUser(actor, "off");
  if (!(await hasPassword(user))) throw new ParlorError("CONFLICT", "Set a password first.");
  await requirePassword(user, password);
  return auth().beginTotp(headers, password);
}

/** Puts the secret in force and ends all of the user's sessions. The route then opens a new one for the caller. */
export async function confirmSecondFactor(actor: Actor, headers: Headers, typed: string): Promise<User> {
  const { query, tables, transaction } = database();
  const { twoFactors } = tables;
  const user = await requireBrowserUser(actor, "off");
  const isBegun = and(eq(twoFactors.userId, user.id), eq(twoFactors.verified, false));
  if ((await query.select({ id: twoFactors.id }).from(twoFactors).where(isBegun)).length === 0)
    throw changedMeanwhile();
  const code = normalizeCode(typed);
  await countCode(user, code);
  if (!(await auth().confirmTotp(headers, code))) throw wrongCode();
  await forgetAttempts(attemptsOf(user.id));
  await transaction((each) => endSessions(each, user.id));
  await recordEvent(actor, "sign-in.second-factor-on");
  return user;
}

export async function renewRecoveryCodes(actor: Actor, headers: Headers, password: string): Promise<string[]> {
  await requirePassword(await requireBrowserUser(actor, "on"), password);
  const codes = await auth().renewRecoveryCodes(headers, password);
  await recordEvent(actor, "sign-in.recovery-codes-made");
  return codes;
}

export async function removeSecondFactor(userId: string): Promise<void> {
  const { users, twoFactors } = database().tables;
  await database().transaction(async (transaction) => {
    await transaction.update(users).set({ twoFactorEnabled: false }).where(eq(users.id, userId));
    await transaction.delete(twoFactors).where(eq(twoFactors.userId, userId));
    await forgetAttempts(attemptsOf(userId), transaction);
  });
}

export async function turnOffSecondFactor(actor: Actor, password: string): Promise<void> {
  await requirePassword(await requireBrowserUser(actor, "on"), password);
  await removeSecondFactor(actor.userId);
  await recordEvent(actor, "sign-in.second-factor-off");
}

/** The Set-Cookie values of a new sign-in, for a user whose password has been checked. */
export async function openSessionWithCode(
  user: User,
  given: { password: string; code: string },
  headers: Headers,
  address: string,
): Promise<string[]> {
  const code = normalizeCode(given.code);
  await countCode(user, code);
  const cookies = await auth().signInWithCode({ email: user.email, password: given.password, code }, headers);
  if (cookies.length === 0) {
    await recordEvent(null, "sign-in.failed", { target: user.id, detail: `a wrong code, from ${address}` });
    throw wrongCode();
  }
  await forgetAttempts(attemptsOf(user.id));
  await recordEvent({ userId: user.id }, "sign-in.succeeded", { detail: `password and code, from ${address}` });
  return cookies;
}
