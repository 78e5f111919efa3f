import { eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { lockUser } from "@/lib/access/rate-limits/concurrency";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { claimForRetry } from "@/lib/features/tasks/schedule-claim";
import { requireTask, type Task } from "@/lib/features/tasks/task-status";
import { insertTask, submitOnce } from "@/lib/features/tasks/tasks";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { carryOver } from "./carry-over";
import type { Execution } from "./execution";
import { accept } from "./plan-task";
import { upgradeExecution } from "./upgrade-execution";

/** Allows only one retry of a task. A second would not see the first one's work, and would repeat its tool calls. */
async function markRetried(transaction: Transaction, actor: Owner, id: string, retriedAs: string): Promise<void> {
  const { tasks } = database().tables;
  await lockUser(transaction, actor);
  const [task] = await transaction.select({ state: tasks.state }).from(tasks).where(eq(tasks.id, id));
  const state = task?.state as Execution;
  if (state.retriedAs)
    throw new ParlorError("CONFLICT", "This has been retried already.", {
      retriedAs: state.retriedAs,
    });
  await transaction
    .update(tasks)
    .set({ state: { ...state, retriedAs } })
    .where(eq(tasks.id, id));
}

interface Retry {
  requestId: string;
  /** The new task's id, if the caller must be able to find it again. */
  givenId?: string;
  /** Runs the plan's newest version, rather than the one that failed. */
  latest?: boolean;
}

/** Submits a new task that reuses the steps that had finished. */
export function retryPlan(actor: Owner, retryOf: string, { requestId, givenId, latest }: Retry): Promise<Task> {
  return submitOnce(actor, givenId, async (id) => {
    const { status, planId, callRunId, scheduleId } = await requireTask(actor, retryOf);
    const endedEarly = status === "failed" || status === "cancelled";
    if (!planId || callRunId || !endedEarly)
      throw new ParlorError(
        "CONFLICT",
        "Only a plan that began, and failed or was cancelled, can be retried, and a sub-plan only with its caller.",
      );
    const carried = await carryOver(actor, retryOf);
    const execution = latest ? await upgradeExecution(actor, carried) : carried;
    const fields = {
      id,
      requestId,
      ...(await accept(actor, execution, requestId)),
      scheduleId: scheduleId ?? undefined,
    };
    const input = { planId, parameters: execution.parameters, user: execution.user };
    await database().transaction(async (transaction) => {
      if (scheduleId) await claimForRetry(transaction, scheduleId, id);
      await markRetried(transaction, actor, retryOf, id);
      await insertTask(transaction, actor, { type: "plan", input }, fields);
    });
  });
}
