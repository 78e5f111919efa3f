import type { Transaction } from "@/db/database";
import type { Activity } from "@/lib/base/message/activity";
import type { Finding, FinishReason, Outcome, ReplyStatus, Warning } from "@/lib/base/message/outcome";
import type { ApprovalPart, Part } from "@/lib/base/message/part";
import type { ReplyLog } from "@/lib/base/message/reply-log";
import { slot } from "@/lib/base/process/slot";
import type { Owner } from "@/lib/platform/actor";
import type { RequestLog } from "./request-log";
import type { RunInfo, RunRow } from "./run-info";

/** A run, as seen by the code that writes its reply. Pass it to `recordedCall` to call a model. */
export interface OpenRun {
  readonly info: RunInfo;
  /** Aborts when the run is stopped. */
  readonly signal: AbortSignal;
  /** The reply so far. Add to it only through `emit`. */
  readonly log: ReplyLog;
  readonly requests: RequestLog;
  /** Push to this array to save a warning with the run's outcome. */
  readonly warnings: Warning[];
  /** Push to this array to save an advisor's finding with the run's outcome. */
  readonly findings: Finding[];
  /** Set this to save it with the run's outcome, for the next reply on the branch. */
  promptState?: Outcome["prompt"];
  /** Appends to the log, and notifies the readers. Safe to call unbound. */
  emit(part: Part): void;
  /** Tells the readers what the reply is waiting for. */
  setActivity(activity: Activity): void;
  /** Resolves once all emitted parts are saved, or at once for a temporary run. Rejects if `signal` aborts first. */
  persisted(): Promise<void>;
}

/** A reply that the model has finished. */
export interface Finish {
  finishReason: FinishReason;
  /**
   * Called inside the transaction that saves the reply, so that both commit or neither does. If it throws, the whole
   * transaction is retried, so it may be called more than once.
   */
  alsoSave?(transaction: Transaction): Promise<void>;
}

/**
 * Writes a run's reply. Called once, after the commit. If it throws, the run ends as failed, or as stopped or
 * interrupted if the run's signal has aborted.
 */
export type Writer = (run: OpenRun) => Promise<Finish | Pause>;

/** What a Writer returns to wait for the user's approval. A waiting run is only a database row, with no lease. */
export interface Pause {
  /** The tool calls that need a decision. They are added to the log once the pause is saved. */
  approvals: ApprovalPart[];
  /** JSON from which the run can be resumed, by any instance. */
  state: unknown;
  /** Usage, warnings and timings so far. Filled in by the runner, not by the Writer. */
  outcome?: Outcome;
}

/** The plain data from which a run is started. */
export interface RunSpec extends Owner {
  id: string;
  purpose: RunRow["purpose"];
  /** `provider/model` */
  model: string;
  /** The id of the request that started the run, for logs and error messages. */
  requestId: string;
  conversationId?: string;
  /** The message that holds the reply. Without one, the run holds it. */
  messageId?: string;
  /** Set if the run is part of an extraction. */
  extractionId?: string;
  /** The metadata and end user that an API caller supplied. */
  caller?: RunRow["caller"];
  /** If true, no content is stored or published on the bus. Only readers in this process see it. */
  temporary?: boolean;
  /** Parts that the reply begins with. */
  seed?: Part[];
  /** Warnings that the run begins with. `Runner.begin` replaces them with those of the admission check. */
  warnings?: Warning[];
  /** If true, the run continues even with no readers, because its caller may come back for it. */
  unattended?: boolean;
}

/** The final status and outcome of a run. */
export interface Ending {
  status: Exclude<ReplyStatus, "streaming" | "waiting">;
  outcome: Outcome;
}

/** A run as its readers see it: produced here, produced by another instance, or long finished. */
export interface RunFeed {
  readonly info: RunInfo;
  readonly log: ReplyLog;
  readonly requests: RequestLog;
  readonly temporary?: boolean;
  /** What the reply is waiting for, if the model call reports that. Each change is a new object. */
  readonly activity?: Activity;
  /** Set once the whole reply is saved. */
  readonly ending: Ending | undefined;
  /**
   * `listener` is called when the log grows, the activity changes or the run ends, and may also be called when nothing
   * has changed. Returns a function that unsubscribes.
   */
  subscribe(listener: () => void): () => void;
}

/** Starts, tracks and saves the runs that this process produces. */
export interface Runner {
  /**
   * Checks admission and inserts the run. `write` is called once the transaction has committed. Throws a ParlorError if
   * a policy, budget or rate limit refuses the run, or if Parlor is shutting down.
   */
  begin(transaction: Transaction, spec: RunSpec, write: Writer): Promise<void>;
  /**
   * Resumes a waiting run, whose row the transaction has locked. `spec.seed` must be the whole reply so far. Throws a
   * ParlorError if Parlor is shutting down.
   */
  resume(transaction: Transaction, run: RunRow, spec: RunSpec, write: Writer): Promise<void>;
  /** The run, if this process is producing it. */
  live(runId: string): (RunFeed & { stop(): void }) | undefined;
  liveCount(): number;
  /** Lets replies finish for up to `graceMs`, then interrupts and saves the rest. */
  close(graceMs: number): Promise<void>;
}

/** What the producer of a run tells readers on other instances. */
export type RunUpdate = { position: number; parts: Part[] } | { activity: Activity } | "ended";
export const runChannel = (runId: string): string => `run:${runId}`;
export const STOP_CHANNEL = "stop";

export const runnerSlot = slot<Runner>("runner");
export const runner = runnerSlot.get;

/** A reader on another instance, who has the run's log up to `position`. It says so again every second. */
export interface Follower {
  runId: string;
  position: number;
}

/** The bus channel on which an instance hears who follows its runs. Only those runs are published. */
export const followChannel = (instanceId: string): string => `follow:${instanceId}`;
