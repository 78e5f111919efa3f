import { and, between, count, desc, eq, inArray, sql } from "drizzle-orm";
import { z } from "zod";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { BILLIONTHS, isUnpriced } from "./ledger";

const DAY_MS = 86_400_000;
const DEFAULT_DAYS = 30;
const MAX_GROUPS = 10_000;
const GROUPS = {
  day: "day",
  model: "model",
  user: "userId",
  key: "keyId",
  workspace: "workspaceId",
  purpose: "purpose",
  endUser: "endUser",
} as const;

export const usageQuery = z.object({
  by: z.enum(Object.keys(GROUPS) as [keyof typeof GROUPS]).default("day"),
  from: z.iso.date().optional().describe("In UTC. Default: the last 30 days."),
  to: z.iso.date().optional().describe("Included."),
});

/** The fields are also the CSV export's columns, so a new one goes last. */
export const usageLineSchema = z
  .object({
    group: z.string().nullable().describe("The day, model or id."),
    name: z.string().nullable().describe("Of a user, key or workspace that still exists."),
    requests: z.number(),
    errors: z.number(),
    inputTokens: z.number(),
    outputTokens: z.number(),
    estimatedRequests: z.number().describe("Those whose tokens the provider did not count."),
    costUsd: z.number().nullable().describe("Of the requests that have a price. Null if none has."),
    unpricedRequests: z.number(),
    firstTokenMs: z.number().nullable().describe("The mean."),
    cachedInputTokens: z.number().describe("The part of inputTokens that providers read from their caches."),
    thumbsUp: z.number().describe("The replies that their users rated as good."),
    thumbsDown: z.number(),
  })
  .meta({ id: "UsageLine" });

export type UsageLine = z.infer<typeof usageLineSchema>;

async function namesOf(by: string, ids: string[]): Promise<Map<string, string | null>> {
  const {
    query,
    tables: { users, apiKeys, workspaces },
  } = database();
  const source = {
    user: { table: users, name: users.email },
    key: { table: apiKeys, name: apiKeys.name },
    workspace: { table: workspaces, name: workspaces.name },
  }[by];
  const rows = source
    ? await query
        .select({ id: source.table.id, name: source.name })
        .from(source.table)
        .where(inArray(source.table.id, ids))
    : [];
  return new Map(rows.map(({ id, name }) => [id, name]));
}

/** Usage by day is sorted by date. Every other grouping is sorted by tokens, descending. */
export async function readUsage(
  actor: Actor,
  { by, everyone, ...days }: z.infer<typeof usageQuery> & { everyone?: boolean },
): Promise<UsageLine[]> {
  const {
    query,
    tables: { usageRecords: records },
  } = database();
  if (everyone) requireAdmin(actor);
  const to = days.to ?? new Date().toISOString().slice(0, 10);
  const from = days.from ?? new Date(Date.parse(to) - (DEFAULT_DAYS - 1) * DAY_MS).toISOString().slice(0, 10);
  if (from > to) throw new ParlorError("INVALID_PARAMETER", "from: It is after to.");
  const group = records[GROUPS[by]];
  const total = (value: unknown) => sql`sum(${value})`.mapWith(Number);
  const counted = (condition: unknown) => total(sql`case when ${condition} then 1 else 0 end`);
  const rows = await query
    .select({
      group,
      requests: count(),
      errors: counted(records.failed),
      inputTokens: total(records.inputTokens),
      cachedInputTokens: total(records.cachedInputTokens),
      outputTokens: total(records.outputTokens),
      estimatedRequests: counted(records.estimated),
      costUsd: total(records.cost),
      unpricedRequests: counted(isUnpriced()),
      firstTokenMs: sql`round(avg(${records.firstTokenMs}))`.mapWith(Number),
      thumbsUp: counted(eq(records.rating, "up")),
      thumbsDown: counted(eq(records.rating, "down")),
    })
    .from(records)
    .where(and(everyone ? undefined : eq(records.userId, actor.userId), between(records.day, from, to)))
    .groupBy(group)
    .orderBy(by === "day" ? group : desc(sql`sum(${records.inputTokens}) + sum(${records.outputTokens})`))
    .limit(MAX_GROUPS);
  const names = await namesOf(
    by,
    rows.flatMap(({ group }) => group ?? []),
  );
  return rows.map(({ group, costUsd, ...row }) => ({
    group,
    name: names.get(group ?? "") ?? null,
    ...row,
    costUsd: (costUsd as number | null) === null ? null : costUsd / BILLIONTHS,
  }));
}
