import { and, asc, count, eq, inArray, isNotNull, isNull, lt, type SQL } from "drizzle-orm";
import { z } from "zod";
import { recordEvent } from "@/lib/access/audit/audit";
import { isDatabaseOutage } from "@/lib/base/process/database-faults";
import { DOOMED, purge } from "@/lib/conversations/purge";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { announceChange } from "@/lib/platform/events/changes";
import { enqueueJob, type JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";
import { stopRunsOf } from "@/lib/runs/runs";

const BATCH_SIZE = 50;
const PREVIEW_SIZE = 20;
const DAY_MS = 86_400_000;

export const retentionDays = z.int().min(1).max(36_500);

export const ruleSchema = z
  .strictObject({
    days: retentionDays.nullable().describe("Conversations with no turn for this long are deleted. Null keeps them."),
    includePinned: z.boolean().default(false),
  })
  .meta({ id: "Retention" });

export const previewSchema = z.object({
  count: z.number(),
  items: z
    .array(z.object({ id: z.string(), title: z.string(), updatedAt: z.iso.datetime() }))
    .describe("The caller's own oldest."),
});

export type Rule = z.infer<typeof ruleSchema>;

export async function readRule(): Promise<Rule> {
  return { days: null, includePinned: false, ...(JSON.parse((await readValue("retention")) || "{}") as object) };
}

function expiredUnder({ days, includePinned }: Rule, userId?: string): SQL | undefined {
  const { conversations } = database().tables;
  return and(
    lt(conversations.updatedAt, new Date(Date.now() - (days ?? 0) * DAY_MS)),
    isNull(conversations.busySince),
    includePinned ? undefined : eq(conversations.pinned, false),
    userId ? eq(conversations.userId, userId) : undefined,
  );
}

/** What a rule would delete now. With `everyone`, an admin gets the count for all users, but only their own titles. */
export async function previewRule(actor: Actor, rule: Rule, everyone: boolean): Promise<z.infer<typeof previewSchema>> {
  const {
    query,
    tables: { conversations },
  } = database();
  if (everyone) requireAdmin(actor);
  const [all] = await query
    .select({ count: count() })
    .from(conversations)
    .where(expiredUnder(rule, everyone ? undefined : actor.userId));
  const { id, title, updatedAt } = conversations;
  const own = await query
    .select({ id, title, updatedAt })
    .from(conversations)
    .where(expiredUnder(rule, actor.userId))
    .orderBy(asc(updatedAt))
    .limit(PREVIEW_SIZE);
  return { count: all?.count ?? 0, items: own.map((row) => ({ ...row, updatedAt: row.updatedAt.toISOString() })) };
}

/** The active rules, each with the id of the user who set it. The installation's rule has no user id. */
async function rulesInForce(): Promise<[Rule, string?][]> {
  const {
    query,
    tables: { users },
  } = database();
  const own = await query
    .select({ id: users.id, days: users.retentionDays })
    .from(users)
    .where(isNotNull(users.retentionDays));
  const rules: [Rule, string?][] = [
    [await readRule()],
    ...own.map(({ id, days }): [Rule, string] => [{ days, includePinned: false }, id]),
  ];
  return rules.filter(([{ days }]) => days);
}

/**
 * Deletes one batch of expired conversations, and returns false if there was none. The rules are read again for each
 * batch, so that switching a rule off stops the job.
 */
async function deleteBatch(): Promise<boolean> {
  const {
    query,
    transaction,
    tables: { conversations },
  } = database();
  for (const [rule, userId] of await rulesInForce()) {
    const expired = expiredUnder(rule, userId);
    const found = (
      await query.select({ id: conversations.id }).from(conversations).where(expired).limit(BATCH_SIZE)
    ).map(({ id }) => id);
    if (found.length === 0) continue;
    const ids = await transaction(async (each) => {
      const marked = await each
        .update(conversations)
        .set(DOOMED)
        .where(and(inArray(conversations.id, found), expired))
        .returning();
      await stopRunsOf(
        each,
        marked.map(({ id }) => id),
      );
      for (const row of marked) {
        await recordEvent(null, "deletion.retention", { target: row.id, detail: `idle for ${rule.days} days` }, each);
        each.afterCommit(() => announceChange({ userId: row.userId, workspaceId: row.workspaceId }, row.id));
      }
      return marked.map(({ id }) => id);
    });
    // A conversation that cannot be deleted is hidden by now. The hourly purge tries it again, and reports it.
    await purge(inArray(conversations.id, ids)).catch(
      (error: unknown) => isDatabaseOutage(error) && Promise.reject(error),
    );
    return true;
  }
  return false;
}

export const retentionJob: JobType<object> = {
  name: "retention",
  concurrency: 1,
  maxAttempts: 3,
  retryDelayMs: 60_000,
  async run(_payload, { signal }) {
    while (await deleteBatch()) signal.throwIfAborted();
  },
};

export async function applyRetention(): Promise<void> {
  if ((await rulesInForce()).length > 0)
    await database().transaction((transaction) => enqueueJob(transaction, retentionJob, {}));
}

export async function changeRule(actor: Actor, rule: Rule): Promise<Rule> {
  requireAdmin(actor);
  await changeValue("retention", () => JSON.stringify(rule));
  await applyRetention();
  return rule;
}
