import { and, asc, count, eq, gt, inArray, isNotNull, isNull, lt, or, type SQL } from "drizzle-orm";
import { z } from "zod";
import { recordEvent } from "@/lib/access/audit/audit";
import { purge } from "@/lib/conversations/organize";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { announceChange } from "@/lib/platform/events/changes";
import { enqueueJob, type JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";
import { stopRunsOf } from "@/lib/runs/runs";

const BATCH = 50;
const SHOWN = 20;
const DAY_MS = 86_400_000;
/** What is being deleted is dated so, that the trash's own purge takes it should this be cut short. */
const MARKED = new Date(0);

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

function doomedBy({ days, includePinned }: Rule, userId?: string): SQL | undefined {
  const { conversations } = database().tables;
  return and(
    lt(conversations.updatedAt, new Date(Date.now() - (days ?? 0) * DAY_MS)),
    or(isNull(conversations.deletedAt), gt(conversations.deletedAt, MARKED)),
    includePinned ? undefined : eq(conversations.pinned, false),
    userId ? eq(conversations.userId, userId) : undefined,
  );
}

/** What a rule would delete now. An admin learns how many of everybody's, and the titles only of their own. */
export async function previewRule(actor: Actor, rule: Rule, everyone: boolean): Promise<z.infer<typeof previewSchema>> {
  const {
    query,
    tables: { conversations },
  } = database();
  if (everyone) requireAdmin(actor);
  const [all] = await query
    .select({ count: count() })
    .from(conversations)
    .where(doomedBy(rule, everyone ? undefined : actor.userId));
  const { id, title, updatedAt } = conversations;
  const own = await query
    .select({ id, title, updatedAt })
    .from(conversations)
    .where(doomedBy(rule, actor.userId))
    .orderBy(asc(updatedAt))
    .limit(SHOWN);
  return { count: all?.count ?? 0, items: own.map((row) => ({ ...row, updatedAt: row.updatedAt.toISOString() })) };
}

/** Each rule with the user who set it, or with none the installation's. */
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

/** False once no rule finds anything. The rules are read anew each time, so switching one off stops it. */
async function deleteBatch(): Promise<boolean> {
  const {
    query,
    transaction,
    tables: { conversations },
  } = database();
  for (const [rule, userId] of await rulesInForce()) {
    const doomed = doomedBy(rule, userId);
    const found = (await query.select({ id: conversations.id }).from(conversations).where(doomed).limit(BATCH)).map(
      ({ id }) => id,
    );
    if (found.length === 0) continue;
    const ids = await transaction(async (each) => {
      const marked = await each
        .update(conversations)
        .set({ deletedAt: MARKED })
        .where(and(inArray(conversations.id, found), doomed))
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
    await purge(inArray(conversations.id, ids));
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
