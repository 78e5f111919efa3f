import { and, eq } from "drizzle-orm";
import type { Queries, Transaction } from "@/db/database";
import { lockUser } from "@/lib/access/rate-limits/concurrency";
import { announceEvent } from "@/lib/access/webhooks/webhook-events";
import { address, settings } from "@/lib/base/config/settings";
import { createId } from "@/lib/base/create-id";
import { fenced } from "@/lib/base/markdown/fenced";
import { changeConversation, insertConversation } from "@/lib/conversations/conversations";
import { insertMessages } from "@/lib/conversations/insert-messages";
import { database } from "@/lib/platform/storage/database";
import { exchangeOf, type Said, says } from "./task-exchange";
import type { TaskRow } from "./task-row";

const MAX_FAILURES = 5;

/** In a reply, only a whole address becomes a link. */
const linkTo = (label: string, path: string): string => `[${label}](${address(settings())}${path})`;

/** A result's conversation has the task's id, so that a webhook can name it. */
async function tell(
  transaction: Transaction,
  task: TaskRow,
  title: string,
  said: Said[],
  conversationId = task.id,
): Promise<void> {
  const ids = said.map(() => createId());
  await insertConversation(transaction, task, conversationId);
  const rows = said.map((message, depth) => ({
    ...{ id: ids[depth] ?? "", conversationId, parentId: ids[depth - 1], depth, createdAt: new Date() },
    ...{ status: "complete" as const, ...message },
  }));
  await insertMessages(transaction, task, rows);
  const fields = { title, titleSource: "user" as const, leafId: ids.at(-1), model: said.at(-1)?.model, unread: true };
  await changeConversation(transaction, task, conversationId, fields);
}

/** Nobody is watching a schedule's task, so its owner is told, once, that it or a sub-plan waits for an approval. */
export async function tellOfWaiting({ id, rootId }: TaskRow): Promise<void> {
  const { query, transaction, tables } = database();
  const { tasks, schedules, conversations } = tables;
  const [found] = await query
    .select({ task: tasks, name: schedules.name })
    .from(tasks)
    .innerJoin(schedules, eq(schedules.id, tasks.scheduleId))
    .where(eq(tasks.id, rootId ?? id));
  if (!found) return;
  const { task, name } = found;
  const noticeId = `${found.task.id}-waiting`;
  const isTold = async (queries: Queries): Promise<boolean> =>
    (await queries.select({ id: conversations.id }).from(conversations).where(eq(conversations.id, noticeId))).length >
    0;
  if (await isTold(query)) return;
  const place = task.planId ? linkTo("its record", `/plans/${task.id}`) : linkTo("Tasks", "/settings?tab=tasks");
  const news = `A run of this schedule wants to use a tool, and the schedule waits until you decide. Approve or refuse it in ${place}.`;
  await transaction(async (each) => {
    await lockUser(each, task);
    if (!(await isTold(each))) await tell(each, task, `Waiting: ${name}`, [says("assistant", news)], noticeId);
  });
}

/** Delivers the result of a schedule's task, counts its failure, and lets the schedule fire again. */
export async function endScheduled(transaction: Transaction, task: TaskRow, scheduleId: string): Promise<void> {
  const { schedules } = database().tables;
  const thisOne = and(eq(schedules.id, scheduleId), eq(schedules.taskId, task.id));
  const [schedule] = await transaction.update(schedules).set({ taskId: null }).where(thisOne).returning();
  const { status, failure } = task;
  if (status === "completed")
    await tell(transaction, task, schedule?.name ?? task.title, await exchangeOf(transaction, task));
  if (!schedule || status === "cancelled") return;

  const failures = status === "failed" ? schedule.failures + 1 : 0;
  const givesUp = failures >= MAX_FAILURES && schedule.nextRunAt !== null;
  await transaction
    .update(schedules)
    .set({ failures, ...(givesUp && { nextRunAt: null }) })
    .where(eq(schedules.id, scheduleId));
  if (!givesUp) return;
  const { name } = schedule;
  const news = `This schedule failed ${failures} times in a row, so Parlor has paused it. Mend the cause, then resume it under ${linkTo("Schedules", "/plans?tab=schedules")}. The last failure:\n\n${fenced(failure?.message ?? "", "text")}`;
  await tell(transaction, task, `Paused: ${name}`, [says("assistant", news)]);
  await announceEvent(transaction, task, "schedule.paused", {
    scheduleId,
    name,
    failures,
    failureReason: failure?.message,
  });
}
