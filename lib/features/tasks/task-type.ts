import type { ZodType } from "zod";
import type { Owner } from "@/lib/platform/actor";

/** What `TaskType.run` is given for one attempt at a task. */
export interface TaskWork<Input = unknown, State = unknown> {
  id: string;
  /** The top-level task's id. It equals `id` unless this task is a sub-plan. */
  rootId: string;
  /** The task's user. Runs started with this owner are linked to the task. */
  owner: Owner;
  requestId: string;
  input: Input;
  /** The state last passed to `report`, or else the one that `check` returned. */
  state: State | undefined;
  /** Aborts when the task is cancelled or the process shuts down. */
  signal: AbortSignal;
  /**
   * Saves the progress, from 0 to 1, and the state from which a later attempt resumes. Progress never decreases. Aborts
   * `signal` if it finds that the task has ended, and rejects if the database fails.
   */
  report(share: number, state?: State): Promise<void>;
}

/**
 * How an attempt ends unless it throws: with a result, with runs that wait for a tool approval, or with a run that the
 * user stopped, which cancels the task.
 */
export type AttemptResult<Result> = { result: Result } | { waitingRuns: number } | { stopped: true };

/** The fields that `TaskType.check` derives from valid input, to be stored with the task. */
export interface Accepted {
  title: string;
  planId?: string;
  /** Tasks with the same conversation run one at a time, oldest first. */
  conversationId?: string;
  /** The first attempt's `TaskWork.state`. */
  state?: unknown;
}

/** One kind of task: its input, its validation and its work. Each kind is registered in task-types.ts. */
export interface TaskType<Input = unknown, State = unknown> {
  input: ZodType<Input>;
  /** Called before the task is stored. Throws a ParlorError for input that would make the task fail at once. */
  check(actor: Owner, input: Input, requestId: string): Promise<Accepted>;
  /**
   * Makes one attempt. It must be safe to repeat, because an attempt can be interrupted at any point. A throw fails the
   * task, unless it is a transient failure of Parlor or a provider's short outage, which are retried.
   */
  run(task: TaskWork<Input, State>): Promise<AttemptResult<unknown>>;
}
