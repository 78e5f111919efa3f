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
      /** The task's job. Null before its turn, while it waits for approvals, and after it has ended. */
      jobId: text(),
      /** While the task has no job: how many of its runs, including those of sub-plans, wait for an approval. */
      waitingRuns: integer(),
      progress: integer().notNull(),
      keyId: text(),
      requestId: text().notNull(),
      submittedAt: time().notNull(),
      startedAt: time(),
      completedAt: time(),
      title: content<string>().notNull(),
      failure: content<Failure>(),
      /** `input`, `state` and `result` are cleared when the result expires. A plan keeps `state`, to resume from. */
      input: content<unknown>(),
      state: content<unknown>(),
      result: content<unknown>(),
      planId: text(),
      scheduleId: text(),
      /** Tasks that add to one conversation are done in order. */
      conversationId: text(),
      /**
       * These five are for a plan that a model called as a tool: its parent and root tasks, if any, and the tool call.
       * Such a task never has a job.
       */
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
