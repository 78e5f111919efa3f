import type { Task } from "@/lib/features/tasks/task-status";
import { insertTask, submitOnce } from "@/lib/features/tasks/tasks";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { type TaskInput, typeOf } from "./task-types";

/** Validates and queues a task. Once this resolves, the task is stored and survives a crash or restart. */
export function submitTask(actor: Owner, task: TaskInput, requestId: string, givenId?: string): Promise<Task> {
  return submitOnce(actor, givenId, async (id) => {
    const accepted = await typeOf(task).check(actor, task.input, requestId);
    await database().transaction((each) => insertTask(each, actor, task, { id, requestId, ...accepted }));
  });
}
