import { asc, eq } from "drizzle-orm";
import { z } from "zod";
import { endSessions } from "@/lib/access/accounts/sessions";
import { emailInput, emailTaken, findUser, insertUser, type UserRow } from "@/lib/access/accounts/users";
import { budgetSchema } from "@/lib/access/usage/budgets";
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
      ...{ id, email, addressUnverified, role, disabled, budget: budget ?? {}, createdAt: createdAt.toISOString() },
      workspaceIds: memberships.get(id)?.map(({ workspaceId }) => workspaceId) ?? [],
    }),
  );
}

const readPerson = async (actor: Actor, id: string): Promise<Person> =>
  (await listPeople(actor)).find((person) => person.id === id) as Person;

/** Admins manage members, and the owner everybody. */
export async function requireManaged(actor: Actor, id: string): Promise<UserRow> {
  const { query, tables } = database();
  requireAdmin(actor);
  const [user] = await query.select().from(tables.users).where(eq(tables.users.id, id));
  if (!user) throw notFound("user");
  if (user.role !== "member") requireOwner(actor);
  return user;
}

/** They sign in by OpenID Connect, or by a reset link. */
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
    // Links do not say who made them, and an admin may have kept some.
    await transaction.delete(invitations).where(role === "admin" ? undefined : eq(invitations.userId, userId));
    await endSessions(transaction, userId);
  });
  await stopWork({ userId });
}

export async function changePerson(actor: Actor, id: string, changes: z.infer<typeof personChanges>): Promise<Person> {
  const { users, installation, invitations } = database().tables;
  const user = await requireManaged(actor, id);
  const { role = user.role, disabled = user.disabled, email } = changes;
  if (role !== user.role) requireOwner(actor);
  if ((user.role === "owner" && role !== "owner") || (role === "owner" && disabled)) throw ownerStays();
  if (email && ((await findUser(email))?.id ?? id) !== id) throw emailTaken();
  await database().transaction(async (transaction) => {
    await transaction
      .update(users)
      .set({ ...changes, ...(email && { addressUnverified: false }), updatedAt: new Date() })
      .where(eq(users.id, id));
    // An admin may hold a reset link from when this was a member.
    if (role !== user.role || email) await transaction.delete(invitations).where(eq(invitations.userId, id));
    if (user.role === "admin" && role === "member") await transaction.delete(invitations);
    if (role !== "owner" || user.role === "owner") return;
    await transaction.update(users).set({ role: "admin" }).where(eq(users.id, actor.userId));
    await transaction.update(installation).set({ value: id }).where(eq(installation.name, "ownerId"));
  });
  if (changes.disabled) await disable(user);
  return readPerson(actor, id);
}

/** What they spent stays in the totals, under no name. If this is cut short they stay disabled, and it can be done again. */
export async function deleteUser({ id: userId, role }: Pick<UserRow, "id" | "role">): Promise<void> {
  const {
    query,
    scrub,
    tables: { users, usageRecords },
  } = database();
  if (role === "owner") throw ownerStays();
  await disable({ id: userId, role });
  await eraseContent({ userId });
  await query
    .update(usageRecords)
    .set({ userId: null, keyId: null, endUser: null })
    .where(eq(usageRecords.userId, userId));
  await query.delete(users).where(eq(users.id, userId));
  await scrub();
}
