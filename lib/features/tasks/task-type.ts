import type { ZodType } from "zod";
import type { Owner } from "@/lib/platform/actor";

/** A task as the code that does its work sees it. */
export interface TaskWork<Input = unknown, State = unknown> {
  id: string;
  /** The task at the top of those that called each other: mostly this one. */
  rootId: string;
  /** The runs that this owner starts belong to the task. */
  owner: Owner;
  requestId: string;
  input: Input;
  /** What an earlier attempt saved. */
  state: State | undefined;
  /** Aborts when the task is cancelled or the process shuts down. */
  signal: AbortSignal;
  /** Records how much is done, from 0 to 1, and what a later attempt can go on from. */
  report(share: number, state?: State): Promise<void>;
}

/** How an attempt can end, short of failing. `stopped` is for a run that its user stopped. */
export type Step<Result> = { result: Result } | { waitingRuns: number } | { stopped: true };

/** What a task is stored with. */
export interface Accepted {
  title: string;
  planId?: string;
  conversationId?: string;
  state?: unknown;
}

export interface TaskType<Input = unknown, State = unknown> {
  input: ZodType<Input>;
  /** Refuses, before the task is accepted, whatever would make it fail at once. */
  check(actor: Owner, input: Input, requestId: string): Promise<Accepted>;
  /** An attempt can be cut short at any point, and is then made again. */
  run(task: TaskWork<Input, State>): Promise<Step<unknown>>;
}
