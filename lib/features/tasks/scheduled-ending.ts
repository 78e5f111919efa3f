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
import { exchangeOf, type MessageContent, says } from "./task-exchange";
import type { TaskRow } from "./task-row";

const MAX_FAILURES = 5;

/** The URL is absolute, because a reply's Markdown renders only absolute URLs as links. */
const linkTo = (label: string, path: string): string => `[${label}](${address(settings())}${path})`;

/**
 * Creates an unread conversation for the task's owner. Its id defaults to the task's, so that a webhook can name it.
 */
async function postConversation(
  transaction: Transaction,
  task: TaskRow,
  title: string,
  messages: MessageContent[],
  conversationId = task.id,
): Promise<void> {
  const ids = messages.map(() => createId());
  await insertConversation(transaction, task, conversationId);
  const rows = messages.map((message, depth) => ({
    id: ids[depth] ?? "",
    conversationId,
    parentId: ids[depth - 1],
    depth,
    createdAt: new Date(),
    status: "complete" as const,
    ...message,
  }));
  await insertMessages(transaction, task, rows);
  const fields = {
    title,
    titleSource: "user" as const,
    leafId: ids.at(-1),
    model: messages.at(-1)?.model,
    unread: true,
  };
  await changeConversation(transaction, task, conversationId, fields);
}

/**
 * Notifies a schedule's owner, once per task, that the task or one of its sub-plans waits for an approval. Nobody is
 * watching a scheduled task, so it would otherwise wait unnoticed.
 */
export async function notifyAwaitingApproval({ id, rootId }: TaskRow): Promise<void> {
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
  async function noticeExists(queries: Queries): Promise<boolean> {
    const notices = await queries
      .select({ id: conversations.id })
      .from(conversations)
      .where(eq(conversations.id, noticeId));
    return notices.length > 0;
  }
  if (await noticeExists(query)) return;
  const link = task.planId ? linkTo("its record", `/plans/${task.id}`) : linkTo("Tasks", "/settings?tab=tasks");
  const notice = `A run of this schedule wants to use a tool, and the schedule waits until you decide. Approve or refuse it in ${link}.`;
  await transaction(async (each) => {
    await lockUser(each, task);
    if (!(await noticeExists(each)))
      await postConversation(each, task, `Waiting: ${name}`, [says("assistant", notice)], noticeId);
  });
}

/** Delivers the result of a schedule's task, counts its failure, and lets the schedule fire again. */
export async function endScheduled(transaction: Transaction, task: TaskRow, scheduleId: string): Promise<void> {
  const { schedules } = database().tables;
  const claimedByTask = and(eq(schedules.id, scheduleId), eq(schedules.taskId, task.id));
  const [schedule] = await transaction.update(schedules).set({ taskId: null }).where(claimedByTask).returning();
  const { status, failure } = task;
  if (status === "completed")
    await postConversation(transaction, task, schedule?.name ?? task.title, await exchangeOf(transaction, task));
  if (!schedule || status === "cancelled") return;

  const failures = status === "failed" ? schedule.failures + 1 : 0;
  const shouldPause = failures >= MAX_FAILURES && schedule.nextRunAt !== null;
  await transaction
    .update(schedules)
    .set({ failures, ...(shouldPause && { nextRunAt: null }) })
    .where(eq(schedules.id, scheduleId));
  if (!shouldPause) return;
  const { name } = schedule;
  const notice = `This schedule failed ${failures} times in a row, so Parlor has paused it. Mend the cause, then resume it under ${linkTo("Schedules", "/plans?tab=schedules")}. The last failure:\n\n${fenced(failure?.message ?? "", "text")}`;
  await postConversation(transaction, task, `Paused: ${name}`, [says("assistant", notice)]);
  await announceEvent(transaction, task, "schedule.paused", {
    scheduleId,
    name,
    failures,
    failureReason: failure?.message,
  });
}
