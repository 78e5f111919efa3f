import { setTimeout as sleep } from "node:timers/promises";
import { toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import type { Activity } from "@/lib/base/message/activity";
import type { Finding, Outcome, Warning } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { totalUsage } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { closingResults } from "@/lib/base/message/tool-parts";
import { bus } from "@/lib/platform/events/bus";
import { traced } from "@/lib/platform/telemetry/traces";
import { usageAttributes } from "./model-spans";
import type { Pacer } from "./pacer";
import { since } from "./recorded-call";
import { RequestLog } from "./request-log";
import {
  type Ending,
  type Finish,
  type OpenRun,
  type Pause,
  runChannel,
  type RunFeed,
  type RunSpec,
  type RunUpdate,
  type Writer,
} from "./run";
import type { RunInfo, RunRow } from "./run-info";
import { INTERRUPTED } from "./run-store";
import { StoredRun } from "./stored-run";

const SAVE_POLL_MS = 5;
/** How long a run is published after a follower was last heard of. */
const FOLLOWED_MS = 3000;

type Performed =
  | { ending: Ending; alsoSave?: Finish["alsoSave"]; pause?: undefined }
  | { pause: Required<Pause>; ending?: undefined; alsoSave?: undefined };

/** A run that this process is producing. */
export class LiveRun implements RunFeed, OpenRun {
  readonly log: ReplyLog;
  readonly requests: RequestLog;
  readonly temporary: boolean;
  readonly warnings: Warning[];
  readonly findings: Finding[];
  /** Whether the run was resumed after an approval. Its earlier readers follow it through the bus and the database. */
  private readonly resumed: boolean;
  readonly unattended: boolean;
  /** Whether its log and its requests are saved as they grow. A temporary run's never are. */
  checkpointing: boolean;
  /** The position up to which the log is in the database. */
  saved: number;
  /** When the last reader here left, by `performance.now`; undefined while there is one. */
  unreadSince: number | undefined = performance.now();
  activity: Activity | undefined;
  promptState: Outcome["prompt"];

  /** Maps each listener to the function that unsubscribes it from `successor`, once there is a successor. */
  private readonly listeners = new Map<() => void, (() => void) | undefined>();
  private ended: Ending | undefined;
  /** Set when the run pauses for approval. Existing readers then get their updates from this stored run. */
  private successor: StoredRun | undefined;
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private readonly startedAt: number;
  private firstTokenMs: number | null;
  private published: number;
  private followedUntil = -Infinity;
  private notifiedAt = -Infinity;
  private notifying = false;

  constructor(
    readonly info: RunInfo,
    { seed, temporary = false, unattended = false, warnings: first = [] }: RunSpec,
    private readonly pacer: Pacer,
    private readonly checkpointNow: () => void,
    waited?: Pick<RunRow, "requests" | "outcome">,
  ) {
    this.log = new ReplyLog(seed);
    this.requests = new RequestLog(info, waited?.requests);
    this.temporary = temporary;
    this.resumed = waited !== undefined;
    this.unattended = unattended || this.resumed || info.taskId !== null;
    this.checkpointing = !temporary;
    this.saved = this.log.length;
    this.published = temporary ? Infinity : this.log.length;
    const { warnings = first, findings = [], firstTokenMs = null, durationMs } = waited?.outcome ?? {};
    this.warnings = warnings;
    this.findings = findings;
    this.firstTokenMs = firstTokenMs;
    this.startedAt = performance.now() - (durationMs ?? 0);
  }

  get ending(): Ending | undefined {
    return this.ended ?? this.successor?.ending;
  }

  subscribe(listener: () => void): () => void {
    this.listeners.set(listener, this.successor?.subscribe(listener));
    this.unreadSince = undefined;
    return () => {
      this.listeners.get(listener)?.();
      this.listeners.delete(listener);
      if (this.listeners.size === 0) this.unreadSince = performance.now();
    };
  }

  /** Publishes the run for a while. If it was not being published, what the follower lacks goes first. */
  followFrom(position: number): void {
    if (this.temporary) return;
    const wasFollowed = this.isFollowed;
    this.followedUntil = performance.now() + FOLLOWED_MS;
    if (!wasFollowed) this.published = Math.min(this.published, position);
    if (this.activity) this.publish({ activity: this.activity });
    this.publishParts();
  }

  private get isFollowed(): boolean {
    return this.resumed || performance.now() < this.followedUntil;
  }

  stop(status: "stopped" | "interrupted" = "stopped"): void {
    this.controller.abort(status);
  }

  /** Runs the writer. Never rejects: a failure is one of the ways to end. */
  perform(write: Writer): Promise<Performed> {
    const { id, purpose, model, conversationId, requestId } = this.info;
    return traced(
      () => ({
        name: `invoke_agent ${purpose}`,
        root: { secret: this.temporary },
        attributes: {
          "gen_ai.operation.name": "invoke_agent",
          "gen_ai.agent.name": purpose,
          "gen_ai.request.model": model,
          "gen_ai.conversation.id": conversationId ?? undefined,
          "parlor.run.id": id,
          "parlor.request.id": requestId,
        },
      }),
      () => this.attempt(write),
      (performed) => {
        const { outcome } = performed.pause ?? performed.ending;
        return { attributes: usageAttributes(outcome.usage), error: outcome.error?.code };
      },
    );
  }

  private async attempt(write: Writer): Promise<Performed> {
    try {
      const result = await write(this);
      if ("finishReason" in result) {
        const { finishReason, alsoSave } = result;
        return { ending: { status: "complete", outcome: this.outcome({ finishReason }) }, alsoSave };
      }
      if (this.signal.reason === "stopped") this.signal.throwIfAborted();
      return { pause: { ...result, outcome: this.outcome({}) } };
    } catch (error) {
      return { ending: this.endEarly(error) };
    }
  }

  /** Closes any open tool calls and builds the ending. `error` is the cause, unless the run's signal has aborted. */
  endEarly(error?: unknown): Ending {
    const { signal } = this;
    for (const part of closingResults(this.log.since(0))) this.log.append(part);
    if (signal.reason === "stopped") return { status: "stopped", outcome: this.outcome({ finishReason: "cancelled" }) };
    if (signal.aborted) return { status: "interrupted", outcome: this.outcome({ error: INTERRUPTED }) };
    return { status: "failed", outcome: this.outcome({ error: toFailure(publicError(error, this.info.requestId)) }) };
  }

  async persisted(): Promise<void> {
    const end = this.log.length;
    const isBehind = (): boolean => this.checkpointing && this.saved < end;
    if (isBehind()) this.checkpointNow();
    while (isBehind()) await sleep(SAVE_POLL_MS, undefined, { signal: this.signal });
  }

  readonly emit = (part: Part): void => {
    if (part.type !== "source") this.firstTokenMs ??= since(this.startedAt);
    if (this.activity) this.setActivity({ state: "writing" });
    this.log.append(part);
    this.pacer.count();
    if (this.notifying) return;
    this.notifying = true;
    const now = performance.now();
    const wait = this.notifiedAt + this.pacer.windowMs(now) - now;
    if (wait >= 1) setTimeout(this.notify, Math.floor(wait));
    else queueMicrotask(this.notify);
  };

  /**
   * Publishes the approval requests and hands the readers over to a StoredRun. Call only after the pause is saved, so
   * that nobody sees an approval before it can be answered.
   */
  handOver({ approvals }: Pause): void {
    for (const part of approvals) this.log.append(part);
    this.notify();
    this.published = Infinity;
    this.successor = new StoredRun({ ...this.info, status: "waiting", outcome: null, requests: null }, this.log);
    for (const listener of this.listeners.keys()) this.listeners.set(listener, this.successor.subscribe(listener));
  }

  end(ending: Ending): void {
    this.ended = ending;
    this.notify();
    this.publish("ended");
  }

  /** "writing" is announced only after another activity, since readers assume it by default. */
  setActivity(activity: Activity): void {
    const wasWriting = !this.activity || this.activity.state === "writing";
    if (wasWriting && activity.state === "writing") return;
    this.activity = activity;
    for (const listener of this.listeners.keys()) listener();
    if (this.isFollowed) this.publish({ activity });
  }

  private outcome(fields: Partial<Outcome>): Outcome {
    const { warnings, findings, firstTokenMs } = this;
    return {
      finishReason: null,
      error: null,
      usage: totalUsage(this.requests.results.map(({ usage }) => usage)),
      warnings: [...new Map(warnings.map((warning) => [warning.message, warning])).values()],
      ...(findings.length > 0 && { findings }),
      firstTokenMs,
      durationMs: since(this.startedAt),
      prompt: this.promptState,
      ...fields,
    };
  }

  private readonly notify = (): void => {
    this.notifying = false;
    this.notifiedAt = performance.now();
    for (const listener of this.listeners.keys()) listener();
    this.publishParts();
  };

  private publishParts(): void {
    if (this.published < this.log.length && this.isFollowed)
      this.publish({ position: this.published, parts: this.log.since(this.published) });
    this.published = Math.max(this.published, this.log.length);
  }

  private publish(news: RunUpdate): void {
    bus().publish(runChannel(this.info.id), news);
  }
}
