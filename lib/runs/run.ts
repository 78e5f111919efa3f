import type { Transaction } from "@/db/database";
import type { Activity } from "@/lib/base/message/activity";
import type { Finding, FinishReason, Outcome, ReplyStatus, Warning } from "@/lib/base/message/outcome";
import type { ApprovalPart, Part } from "@/lib/base/message/part";
import type { ReplyLog } from "@/lib/base/message/reply-log";
import { slot } from "@/lib/base/process/slot";
import type { Owner } from "@/lib/platform/actor";
import type { RequestLog } from "./request-log";
import type { RunInfo, RunRow } from "./run-info";

/** A run as the code that writes its reply sees it. `recordedCall` takes it to a model. */
export interface OpenRun {
  readonly info: RunInfo;
  /** Aborts when the run is stopped. */
  readonly signal: AbortSignal;
  /** The reply so far. Add to it only through `emit`. */
  readonly log: ReplyLog;
  readonly requests: RequestLog;
  /** What is pushed to these two is saved with the run's outcome. */
  readonly warnings: Warning[];
  readonly findings: Finding[];
  /** Appends to the log, and tells the readers. It needs no `this`. */
  emit(part: Part): void;
  /** Tells the readers what holds the reply up. */
  setActivity(activity: Activity): void;
  /** Resolves once the database holds all that has been emitted. */
  persisted(): Promise<void>;
}

/** A reply that the model has finished. */
export interface Finish {
  finishReason: FinishReason;
  /** Joins the transaction that saves the reply, so that a crash cannot part the two. It may be tried again. */
  alsoSave?(transaction: Transaction): Promise<void>;
}

/** Writes a run's reply. It is called once, after the commit. What it throws ends the run as failed or stopped. */
export type Writer = (run: OpenRun) => Promise<Finish | Pause>;

/** A run's way of waiting for its user. It then holds nothing but a row. */
export interface Pause {
  approvals: ApprovalPart[];
  /** JSON from which the run can be taken up again. */
  state: unknown;
  /** What the run has come to so far. */
  outcome?: Outcome;
}

/** What a run begins with. It is plain data. */
export interface RunSpec extends Owner {
  id: string;
  purpose: RunRow["purpose"];
  model: string;
  requestId: string;
  conversationId?: string;
  /** The message that holds the reply. Without one, the run holds it. */
  messageId?: string;
  extractionId?: string;
  caller?: RunRow["caller"];
  /** Nothing that was said is stored, or leaves this process but to its readers. */
  temporary?: boolean;
  /** Parts that the reply begins with. */
  seed?: Part[];
  warnings?: Warning[];
  /** It goes on although nobody reads it, because its caller may come back for it. */
  unattended?: boolean;
}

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
  /** What holds the reply up, where its model says. A new object for each change. */
  readonly activity?: Activity;
  /** Set once the whole reply is saved. */
  readonly ending: Ending | undefined;
  /** `listener` is called when the log has grown, the activity has changed or the run has ended. */
  subscribe(listener: () => void): () => void;
}

export interface Runner {
  /** Admits and records the run. `write` is called once the transaction has committed. */
  begin(transaction: Transaction, spec: RunSpec, write: Writer): Promise<void>;
  /** Takes up a waiting run, whose row the transaction has locked. The spec's seed is its whole reply so far. */
  resume(transaction: Transaction, run: RunRow, spec: RunSpec, write: Writer): Promise<void>;
  /** The run, if this process is producing it. */
  live(runId: string): (RunFeed & { stop(): void }) | undefined;
  liveCount(): number;
  /** Lets replies finish for up to `graceMs`, then interrupts and saves the rest. */
  close(graceMs: number): Promise<void>;
}

/** What the producer of a run tells readers on other instances. */
export type RunNews = { position: number; parts: Part[] } | { activity: Activity } | "ended";
export const runChannel = (runId: string): string => `run:${runId}`;
export const STOP_CHANNEL = "stop";

export const runnerSlot = slot<Runner>("runner");
export const runner = runnerSlot.get;
