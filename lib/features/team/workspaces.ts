import { and, asc, eq, ne } from "drizzle-orm";
import { z } from "zod";
import { FIRST_WORKSPACE } from "@/lib/access/accounts/users";
import { budgetSchema } from "@/lib/access/usage/budgets";
import { createId } from "@/lib/base/create-id";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { documentName } from "@/lib/content/library/documents";
import { type Actor, isAdmin, requireAdmin } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { eraseContent } from "./erase";
import { requireManaged } from "./people";
import { stopWork } from "./stop-work";

const name = z.string().trim().min(1).max(300);
const modelPattern = name.refine(
  (entry) => /^[^/\s]+\/.|^\S*\*$/.test(entry),
  "Name each model with its provider, such as openai/gpt-4o or ollama/*",
);
const listOf = (entry: z.ZodString): z.ZodOptional<z.ZodArray<z.ZodString>> => z.array(entry).max(1000).optional();

const policySchema = z
  .strictObject({
    models: listOf(modelPattern).describe("Such as openai/gpt-4o or ollama/*. Left out: all."),
    tools: listOf(name).describe("Such as calculator or SERVER__*. Left out: all, and the members' own."),
  })
  .meta({ id: "Policy" });

export const workspaceInput = z.strictObject({
  name: documentName,
  policy: policySchema.optional(),
  budget: budgetSchema.optional(),
});

export const workspaceSchema = z
  .object({ id: z.string(), name: z.string(), policy: policySchema, budget: budgetSchema, isMember: z.boolean() })
  .meta({ id: "Workspace" });

export type Workspace = z.infer<typeof workspaceSchema>;

/** Lists the workspaces that the actor is a member of, or all of them for an admin. */
export async function listWorkspaces(actor: Actor): Promise<Workspace[]> {
  const {
    query,
    tables: { workspaces, members },
  } = database();
  const rows = await query
    .select({ workspace: workspaces, member: members.id })
    .from(workspaces)
    .leftJoin(members, and(eq(members.workspaceId, workspaces.id), eq(members.userId, actor.userId)))
    .orderBy(asc(workspaces.createdAt));
  return rows
    .filter(({ member }) => member !== null || isAdmin(actor))
    .map(({ workspace: { id, name, policy, budget }, member }) => ({
      id,
      name,
      policy: policy ?? {},
      budget: budget ?? {},
      isMember: member !== null,
    }));
}

async function requireWorkspace(actor: Actor, id: string): Promise<Workspace> {
  requireAdmin(actor);
  return (
    (await listWorkspaces(actor)).find((workspace) => workspace.id === id) ?? Promise.reject(notFound("workspace"))
  );
}

export async function createWorkspace(actor: Actor, input: z.infer<typeof workspaceInput>): Promise<Workspace> {
  const { query, tables } = database();
  requireAdmin(actor);
  const id = createId();
  await query.insert(tables.workspaces).values({ id, slug: id, createdAt: new Date(), ...input });
  await addMember(actor, id, actor.userId);
  return requireWorkspace(actor, id);
}

export async function changeWorkspace(
  actor: Actor,
  id: string,
  changes: Partial<z.infer<typeof workspaceInput>>,
): Promise<Workspace> {
  const { query, tables } = database();
  const { name } = await requireWorkspace(actor, id);
  await query
    .update(tables.workspaces)
    .set({ name, ...changes })
    .where(eq(tables.workspaces.id, id));
  return requireWorkspace(actor, id);
}

export async function addMember(actor: Actor, workspaceId: string, userId: string): Promise<void> {
  const {
    query,
    tables: { members, users },
  } = database();
  await requireWorkspace(actor, workspaceId);
  const [user] = await query.select({ id: users.id }).from(users).where(eq(users.id, userId));
  if (!user) throw notFound("user");
  await query
    .insert(members)
    .values({ id: createId(), workspaceId, userId, role: "member", createdAt: new Date() })
    .onConflictDoNothing();
}

async function requireOtherWorkspace(workspaceId: string, userId: string): Promise<void> {
  const {
    query,
    tables: { members },
  } = database();
  const otherMemberships = await query
    .select()
    .from(members)
    .where(and(eq(members.userId, userId), ne(members.workspaceId, workspaceId)));
  if (otherMemberships.length === 0)
    throw new ParlorError(
      "CONFLICT",
      "That would leave somebody with no workspace. Add them to another first, or disable them.",
    );
}

/** Removes a member. Their data in the workspace is kept, but they cannot reach it until they are added again. */
export async function removeMember(actor: Actor, workspaceId: string, userId: string): Promise<void> {
  const {
    query,
    tables: { members },
  } = database();
  await requireWorkspace(actor, workspaceId);
  if (userId !== actor.userId) await requireManaged(actor, userId);
  await requireOtherWorkspace(workspaceId, userId);
  await query.delete(members).where(and(eq(members.workspaceId, workspaceId), eq(members.userId, userId)));
  await stopWork({ userId, workspaceId });
}

/** Deletes a workspace with every user's data in it. */
export async function deleteWorkspace(actor: Actor, workspaceId: string): Promise<void> {
  const {
    query,
    scrub,
    tables: { members, users, workspaces },
  } = database();
  await requireWorkspace(actor, workspaceId);
  if (workspaceId === FIRST_WORKSPACE)
    throw new ParlorError("CONFLICT", "The first workspace can be renamed, and not deleted.");
  const inWorkspace = eq(members.workspaceId, workspaceId);
  for (const { userId } of await query.select().from(members).where(inWorkspace))
    await requireOtherWorkspace(workspaceId, userId);
  await query.delete(members).where(inWorkspace);
  for (const { userId } of await query.select({ userId: users.id }).from(users))
    await eraseContent({ userId, workspaceId });
  await query.delete(workspaces).where(eq(workspaces.id, workspaceId));
  await scrub();
}
