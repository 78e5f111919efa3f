import { and, asc, eq, inArray, notInArray } from "drizzle-orm";
import { z } from "zod";
import type { Transaction } from "@/db/database";
import { endSessions } from "@/lib/access/accounts/sessions";
import { emailInput, emailTaken, findUser, insertUser, type UserRow } from "@/lib/access/accounts/users";
import { budgetSchema } from "@/lib/access/usage/budgets";
import { anonymizeUsage } from "@/lib/access/usage/ledger";
import { createId } from "@/lib/base/create-id";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { type Actor, requireAdmin, requireOwner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { eraseContent } from "./erase";
import { stopWork } from "./stop-work";

export const roleSchema = z.enum(["owner", "admin", "member"]);

export const personSchema = z
  .object({
    id: z.string(),
    email: z.string(),
    addressUnverified: z
      .boolean()
      .describe(
        "They chose it themselves, so OpenID Connect does not go by it. Setting `email`, also to the same, confirms it.",
      ),
    role: roleSchema,
    disabled: z.boolean(),
    budget: budgetSchema,
    workspaceIds: z.array(z.string()),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: "User" });

export const personChanges = z
  .strictObject({
    email: emailInput,
    role: roleSchema.describe("Only the owner changes roles. Naming another owner makes the present one an admin."),
    disabled: z.boolean().describe("True ends their sign-ins, keys, runs, tasks and schedules."),
    budget: budgetSchema,
    workspaceIds: z
      .array(z.string().max(100))
      .min(1, "Everybody needs a workspace. Choose one, or disable the person")
      .max(1000)
      .describe("All of their workspaces. Their work in any other is stopped, and its data is kept."),
  })
  .partial();

export type Person = z.infer<typeof personSchema>;

export async function listPeople(actor: Actor): Promise<Person[]> {
  const {
    query,
    tables: { users, members },
  } = database();
  requireAdmin(actor);
  const memberships = Map.groupBy(await query.select().from(members), ({ userId }) => userId);
  return (await query.select().from(users).orderBy(asc(users.id))).map(
    ({ id, email, addressUnverified, role, disabled, budget, createdAt }) => ({
      id,
      email,
      addressUnverified,
      role,
      disabled,
      budget: budget ?? {},
      createdAt: createdAt.toISOString(),
      workspaceIds: memberships.get(id)?.map(({ workspaceId }) => workspaceId) ?? [],
    }),
  );
}

const readPerson = async (actor: Actor, id: string): Promise<Person> =>
  (await listPeople(actor)).find((person) => person.id === id) as Person;

/** Returns the user if the actor may manage them: an admin may manage members, and the owner everybody. */
export async function requireManaged(actor: Actor, id: string): Promise<UserRow> {
  const { query, tables } = database();
  requireAdmin(actor);
  const [user] = await query.select().from(tables.users).where(eq(tables.users.id, id));
  if (!user) throw notFound("user");
  if (user.role !== "member") requireOwner(actor);
  return user;
}

/** Adds a member with no password, who signs in by OpenID Connect or with a reset link. */
export async function addPerson(actor: Actor, email: string): Promise<Person> {
  requireAdmin(actor);
  const id = createId();
  await database().transaction((transaction) =>
    insertUser(transaction, { id, email }, "member", { workspaceId: actor.workspaceId }),
  );
  return readPerson(actor, id);
}

const ownerStays = (): ParlorError =>
  new ParlorError("CONFLICT", "Parlor needs its owner. Make somebody else the owner first.");

async function disable({ id: userId, role }: Pick<UserRow, "id" | "role">): Promise<void> {
  const { users, apiKeys, invitations } = database().tables;
  await database().transaction(async (transaction) => {
    await transaction.update(users).set({ disabled: true }).where(eq(users.id, userId));
    await transaction.update(apiKeys).set({ enabled: false }).where(eq(apiKeys.referenceId, userId));
    // Invitation and reset links do not record who made them, so disabling an admin revokes all of them.
    await transaction.delete(invitations).where(role === "admin" ? undefined : eq(invitations.userId, userId));
    await endSessions(transaction, userId);
  });
  await stopWork({ userId });
}

/** Returns the workspaces that the user has left. */
async function setWorkspaces(transaction: Transaction, userId: string, given: string[]): Promise<string[]> {
  const { members, workspaces } = database().tables;
  const ids = [...new Set(given)];
  const found = await transaction.select({ id: workspaces.id }).from(workspaces).where(inArray(workspaces.id, ids));
  if (found.length < ids.length) throw notFound("workspace");
  const memberships = ids.map((workspaceId) => ({
    id: createId(),
    workspaceId,
    userId,
    role: "member",
    createdAt: new Date(),
  }));
  await transaction.insert(members).values(memberships).onConflictDoNothing();
  const left = await transaction
    .delete(members)
    .where(and(eq(members.userId, userId), notInArray(members.workspaceId, ids)))
    .returning({ workspaceId: members.workspaceId });
  return left.map(({ workspaceId }) => workspaceId);
}

/**
 * Revokes the user's reset links: an admin who kept one could otherwise take over the promoted account. Links do not
 * record who made them, so demoting an admin revokes all.
 */
export async function revokeLinksOnRoleChange(
  transaction: Transaction,
  before: Pick<UserRow, "id" | "role">,
  role: UserRow["role"],
): Promise<void> {
  const { invitations } = database().tables;
  const isDemoted = before.role === "admin" && role === "member";
  await transaction.delete(invitations).where(isDemoted ? undefined : eq(invitations.userId, before.id));
}

/** Makes all of the changes, or none. */
export async function changePerson(
  actor: Actor,
  id: string,
  { workspaceIds, ...changes }: z.infer<typeof personChanges>,
): Promise<Person> {
  const { users, installation, invitations } = database().tables;
  const user = await requireManaged(actor, id);
  const { role = user.role, disabled = user.disabled, email } = changes;
  if (role !== user.role) requireOwner(actor);
  const demotesOwner = user.role === "owner" && role !== "owner";
  const disablesOwner = role === "owner" && disabled;
  if (demotesOwner || disablesOwner) throw ownerStays();
  if (email) {
    const holder = await findUser(email);
    if (holder && holder.id !== id) throw emailTaken();
  }
  let left: string[] = [];
  await database().transaction(async (transaction) => {
    await transaction
      .update(users)
      .set({ ...changes, ...(email && { addressUnverified: false }), updatedAt: new Date() })
      .where(eq(users.id, id));
    if (workspaceIds) left = await setWorkspaces(transaction, id, workspaceIds);
    if (email) await transaction.delete(invitations).where(eq(invitations.userId, id));
    if (role !== user.role) await revokeLinksOnRoleChange(transaction, user, role);
    const transfersOwnership = role === "owner" && user.role !== "owner";
    if (!transfersOwnership) return;
    await transaction.update(users).set({ role: "admin" }).where(eq(users.id, actor.userId));
    await transaction.update(installation).set({ value: id }).where(eq(installation.name, "ownerId"));
  });
  for (const workspaceId of left) await stopWork({ userId: id, workspaceId });
  if (changes.disabled) await disable(user);
  return readPerson(actor, id);
}

/**
 * Deletes a user and their data. Their usage records stay, anonymized, so that totals remain right. If this is
 * interrupted, the user stays disabled, and it can be run again.
 */
export async function deleteUser({ id: userId, role }: Pick<UserRow, "id" | "role">): Promise<void> {
  const {
    query,
    scrub,
    tables: { users },
  } = database();
  if (role === "owner") throw ownerStays();
  await disable({ id: userId, role });
  await eraseContent({ userId });
  await anonymizeUsage(userId);
  await query.delete(users).where(eq(users.id, userId));
  await scrub();
}
