import { hash, randomBytes } from "node:crypto";
import { and, desc, eq, gt, isNull, lt, type SQL } from "drizzle-orm";
import { z } from "zod";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { recordEvent } from "@/lib/access/audit/audit";
import { address, settings } from "@/lib/base/config/settings";
import { createId } from "@/lib/base/create-id";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { type Actor, requireAdmin, requireOwner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { readValue } from "@/lib/platform/storage/installation-values";
import { hashPassword, passwordInput, storePassword } from "./passwords";
import { endSessions } from "./sessions";
import { emailInput, emailTaken, findUser, FIRST_WORKSPACE, insertUser, type User } from "./users";

const DAY_MS = 86_400_000;

export const invitationInput = z.strictObject({
  email: emailInput.optional().describe("Left out, whoever has the link chooses the address."),
  role: z.enum(["admin", "member"]).default("member"),
  workspaceId: z.string().max(100).optional().describe("Default: the caller's."),
});

export const invitationSchema = z
  .object({
    id: z.string(),
    email: z.string().nullable(),
    role: z.enum(["admin", "member"]),
    workspaceId: z.string(),
    expiresAt: z.iso.datetime(),
  })
  .meta({ id: "Invitation" });

export const joinInput = z.strictObject({
  token: z.string().max(100).optional(),
  email: emailInput,
  name: z.string().trim().max(100).optional(),
  password: passwordInput,
});

export type Invitation = z.infer<typeof invitationSchema>;
type Row = Tables["invitations"]["$inferSelect"];

const toInvitation = ({ id, email, role, workspaceId, expiresAt }: Row): Invitation => ({
  id,
  email,
  role,
  workspaceId,
  expiresAt: expiresAt.toISOString(),
});

function isOpen(condition: SQL | undefined): SQL | undefined {
  return and(condition, gt(database().tables.invitations.expiresAt, new Date()));
}
const byToken = (token: string): SQL | undefined =>
  isOpen(eq(database().tables.invitations.tokenHash, hash("sha256", token)));

async function issue(
  fields: Pick<Row, "workspaceId" | "userId" | "email" | "role">,
  days: number,
): Promise<Invitation & { url: string }> {
  const { query, tables } = database();
  const token = randomBytes(24).toString("base64url");
  const row = {
    ...fields,
    id: createId(),
    tokenHash: hash("sha256", token),
    createdAt: new Date(),
    expiresAt: new Date(Date.now() + days * DAY_MS),
  };
  await query.insert(tables.invitations).values(row);
  return { ...toInvitation(row), url: `${address(settings())}/join?token=${token}` };
}

export async function invite(
  actor: Actor,
  { email, role, workspaceId = actor.workspaceId }: z.infer<typeof invitationInput>,
): Promise<Invitation & { url: string }> {
  const {
    query,
    tables: { workspaces },
  } = database();
  if (role === "admin") requireOwner(actor);
  else requireAdmin(actor);
  if (email && (await findUser(email))) throw emailTaken();
  if ((await query.select().from(workspaces).where(eq(workspaces.id, workspaceId))).length === 0)
    throw notFound("workspace");
  return issue({ workspaceId, userId: null, email: email ?? null, role }, 7);
}

/** Issues a password reset link, which replaces any earlier link for that user. */
export async function issueResetLink({ id: userId, email }: User): Promise<{ url: string; expiresAt: string }> {
  const { query, tables } = database();
  await query.delete(tables.invitations).where(eq(tables.invitations.userId, userId));
  const { url, expiresAt } = await issue({ workspaceId: FIRST_WORKSPACE, userId, email, role: "member" }, 1);
  return { url, expiresAt };
}

export async function listInvitations(actor: Actor): Promise<Invitation[]> {
  const {
    query,
    tables: { invitations },
  } = database();
  requireAdmin(actor);
  return (
    await query
      .select()
      .from(invitations)
      .where(isOpen(isNull(invitations.userId)))
      .orderBy(desc(invitations.id))
  ).map(toInvitation);
}

export async function revokeInvitation(actor: Actor, id: string): Promise<void> {
  const { query, tables } = database();
  requireAdmin(actor);
  const deleted = await query.delete(tables.invitations).where(eq(tables.invitations.id, id)).returning();
  if (deleted.length === 0) throw notFound("invitation");
}

export async function findInvitation(token: string): Promise<Row | undefined> {
  return (await database().query.select().from(database().tables.invitations).where(byToken(token)))[0];
}

export const isSignUpOpen = async (): Promise<boolean> => (await readValue("signUp")) === "open";

/** Creates a user from an invitation that the caller has already consumed, or without one if sign-up is open. */
export async function admitUser(
  transaction: Transaction,
  email: string,
  invitation: (Pick<Row, "role" | "workspaceId"> & { id?: string }) | undefined,
  isVerified: boolean,
): Promise<User> {
  if (!invitation && (await readValue("signUp", transaction)) !== "open")
    throw new ParlorError("FORBIDDEN", "Sign-up is closed. Ask an admin for an invitation.", { cause: "closed" });
  const user = { id: createId(), email };
  await insertUser(transaction, user, invitation?.role ?? "member", {
    workspaceId: invitation?.workspaceId,
    isVerified,
  });
  await recordEvent({ userId: user.id }, "people.joined", { target: invitation?.id }, transaction);
  return user;
}

export async function takeInvitationOf(transaction: Transaction, email: string): Promise<Row | undefined> {
  const { invitations } = database().tables;
  return (
    await transaction
      .delete(invitations)
      .where(isOpen(and(eq(invitations.email, email), isNull(invitations.userId))))
      .returning()
  )[0];
}

/** Redeems an invitation or a reset link, or signs up. A reset ends the user's other sign-ins. */
export async function join({ token, name, password, ...given }: z.infer<typeof joinInput>): Promise<User> {
  const { invitations, preferences } = database().tables;
  const passwordHash = await hashPassword(password);
  return database().transaction(async (transaction) => {
    const [invitation] = token ? await transaction.delete(invitations).where(byToken(token)).returning() : [];
    if (token && !invitation)
      throw new ParlorError("NOT_FOUND", "This link has been used, or is too old. Ask an admin for a new one.");
    const email = invitation?.email ?? given.email;
    const user = invitation?.userId
      ? { id: invitation.userId, email }
      : await admitUser(transaction, email, invitation, Boolean(invitation?.email));
    await storePassword(transaction, user, passwordHash);
    await endSessions(transaction, user.id);
    if (name && !invitation?.userId)
      await transaction
        .insert(preferences)
        .values({ userId: user.id, workspaceId: invitation?.workspaceId ?? FIRST_WORKSPACE, value: { name } });
    return user;
  });
}

export async function purgeInvitations(): Promise<void> {
  const { query, tables } = database();
  await query.delete(tables.invitations).where(lt(tables.invitations.expiresAt, new Date()));
}
