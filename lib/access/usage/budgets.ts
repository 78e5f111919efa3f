import { and, eq, sql, type SQL } from "drizzle-orm";
import { z } from "zod";
import type { Queries } from "@/db/database";
import type { Budget } from "@/lib/base/domain/allowances";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import { formatCount } from "@/lib/base/text/format-count";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { BILLIONTHS, monthOf } from "./ledger";

const WARNING_SHARE = 0.8;

export const budgetSchema = z
  .strictObject({ usd: z.number().min(0).max(1e9).optional(), tokens: z.int().min(0).max(1e15).optional() })
  .meta({ id: "Budget", description: "For a calendar month in UTC. Dollars count only models that have a price." });

export const budgetStatusSchema = z.object({
  of: z.enum(["user", "workspace"]),
  unit: z.enum(["usd", "tokens"]),
  limit: z.number(),
  spent: z.number(),
});

/** One limit of a user's or a workspace's budget, with the amount spent this month. */
export type BudgetStatus = z.infer<typeof budgetStatusSchema>;

async function spentBy(queries: Queries, whose: SQL): Promise<Record<keyof Budget, number>> {
  const { usageTotals: totals } = database().tables;
  const [sums] = await queries
    .select({ cost: sql`sum(${totals.cost})`, tokens: sql`sum(${totals.tokens})` })
    .from(totals)
    .where(and(eq(totals.month, monthOf(new Date().toISOString())), whose));
  return { usd: Number(sums?.cost ?? 0) / BILLIONTHS, tokens: Number(sums?.tokens ?? 0) };
}

/** How much of each applicable budget has been spent this month. Without a budget, no query is made. */
export async function budgetStatusesOf(
  queries: Queries,
  { userId, workspaceId }: Owner,
  budgets: Record<BudgetStatus["of"], Budget | null>,
): Promise<BudgetStatus[]> {
  const { usageTotals: totals } = database().tables;
  const statuses: BudgetStatus[] = [];
  for (const [of, whose] of [
    ["user", eq(totals.userId, userId)],
    ["workspace", eq(totals.workspaceId, workspaceId)],
  ] as const) {
    const limits = Object.entries(budgets[of] ?? {}) as [keyof Budget, number][];
    const spent = limits.length > 0 ? await spentBy(queries, whose) : undefined;
    for (const [unit, limit] of limits) statuses.push({ of, unit, limit, spent: spent?.[unit] ?? 0 });
  }
  return statuses;
}

/** Throws if a budget is spent. Otherwise returns a warning for each budget that is nearly spent. */
export function checkBudgets(statuses: BudgetStatus[]): Warning[] {
  return statuses.flatMap(({ of, unit, limit, spent }) => {
    const amount =
      unit === "usd" ? `$${limit.toLocaleString("en", { maximumFractionDigits: 6 })}` : `${formatCount(limit)} tokens`;
    const budget = `${of === "user" ? "Your" : "This workspace's"} budget of ${amount} for this month`;
    if (spent >= limit)
      throw new ParlorError(
        "QUOTA_EXHAUSTED",
        `${budget} is spent. Ask an admin to raise it, or wait for the next month.`,
        { of, unit, limit },
      );
    return spent >= limit * WARNING_SHARE
      ? { code: "BUDGET_LOW", message: `${budget} is ${Math.floor((100 * spent) / limit)}% spent.` }
      : [];
  });
}
