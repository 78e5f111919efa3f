import { and, eq } from "drizzle-orm";
import type { Queries } from "@/db/database";
import { allows, type Budget, type Policy } from "@/lib/base/domain/allowances";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { type BudgetStatus, budgetStatusesOf, checkBudgets } from "./usage/budgets";

export async function readPolicy({ workspaceId }: Owner): Promise<Policy> {
  const {
    query,
    tables: { workspaces },
  } = database();
  return (
    (await query.select({ policy: workspaces.policy }).from(workspaces).where(eq(workspaces.id, workspaceId)))[0]
      ?.policy ?? {}
  );
}

export function requireAllowedModel({ models }: Policy, modelId: string): void {
  if (!allows(models, modelId))
    throw new ParlorError(
      "FEATURE_NOT_AVAILABLE",
      `This workspace may not use ${modelId}. Pick another model, or ask an admin.`,
      { cause: "workspace-model" },
    );
}

async function readAllowances(
  queries: Queries,
  owner: Owner,
): Promise<{ user: Budget | null; workspace: Budget | null; policy: Policy | null } | undefined> {
  const { users, members, workspaces } = database().tables;
  const [row] = await queries
    .select({ user: users.budget, workspace: workspaces.budget, policy: workspaces.policy })
    .from(members)
    .innerJoin(users, eq(users.id, members.userId))
    .innerJoin(workspaces, eq(workspaces.id, members.workspaceId))
    .where(
      and(eq(members.userId, owner.userId), eq(members.workspaceId, owner.workspaceId), eq(users.disabled, false)),
    );
  return row;
}

export async function hasDollarBudget(owner: Owner): Promise<boolean> {
  const row = await readAllowances(database().query, owner);
  return (row?.user?.usd ?? row?.workspace?.usd) !== undefined;
}

async function readTerms(queries: Queries, owner: Owner): Promise<{ policy: Policy; statuses: BudgetStatus[] }> {
  const row = await readAllowances(queries, owner);
  if (!row) throw new ParlorError("FORBIDDEN", "This account has been disabled, or taken out of this workspace.");
  return { policy: row.policy ?? {}, statuses: await budgetStatusesOf(queries, owner, row) };
}

export const readBudgetStatuses = async (owner: Owner): Promise<BudgetStatus[]> =>
  (await readTerms(database().query, owner)).statuses;

/**
 * Checks the account, the workspace's model allowlist and the budgets before every run and every embedding, whoever
 * starts it. Embeddings pass no `modelId`, because an admin chose that model. Returns warnings about low budgets.
 */
export async function requireAdmission(queries: Queries, owner: Owner, modelId?: string): Promise<Warning[]> {
  const { policy, statuses } = await readTerms(queries, owner);
  if (modelId) requireAllowedModel(policy, modelId);
  return checkBudgets(statuses);
}
