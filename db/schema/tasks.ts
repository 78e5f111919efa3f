import type { TaskStatus } from "@/lib/base/domain/task";
import type { Failure } from "@/lib/base/message/outcome";
import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";

export function taskTables({ table, index, text, integer, time, content }: ColumnKit, owner: OwnerColumns) {
  const tasks = table(
    "tasks",
    {
      id: text().primaryKey(),
      ...owner(),
      type: text().notNull(),
      status: text().$type<TaskStatus>().notNull(),
      /** The job that works on it. Null until it is the task's turn, while it waits for approvals, and once it has ended. */
      jobId: text(),
      /** How many of its runs, and of its sub-plans', wait for an approval, while it has no job. */
      waitingRuns: integer(),
      progress: integer().notNull(),
      keyId: text(),
      requestId: text().notNull(),
      submittedAt: time().notNull(),
      startedAt: time(),
      completedAt: time(),
      title: content<string>().notNull(),
      failure: content<Failure>(),
      /** These three are cleared when the result expires, but for a plan's `state`, which is what the work goes on from. */
      input: content<unknown>(),
      state: content<unknown>(),
      result: content<unknown>(),
      planId: text(),
      scheduleId: text(),
      /** Tasks that add to one conversation are done in order. */
      conversationId: text(),
      /** For a plan that a model called as a tool: the tasks above it, if any, and the call. Such a task never has a job. */
      parentId: text(),
      rootId: text(),
      callRunId: text(),
      callStep: content<string>(),
      callId: text(),
    },
    (row) => [
      index("tasks_by_turn").on(row.userId, row.status, row.id),
      index("tasks_by_time").on(row.userId, row.submittedAt),
      index("tasks_by_job").on(row.jobId, row.userId),
      index("tasks_waiting").on(row.waitingRuns),
      index("tasks_by_end").on(row.completedAt),
      index("tasks_called").on(row.completedAt, row.callRunId),
      index("tasks_by_root").on(row.rootId),
      index("tasks_by_call").on(row.callRunId),
      index("tasks_by_conversation").on(row.conversationId, row.status, row.id),
      index("tasks_by_schedule").on(row.scheduleId, row.submittedAt),
    ],
  );
  return { tasks };
}
