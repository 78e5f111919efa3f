import type { Outcome, Part } from "@/db/schema/reply-types";
import { toFailure } from "@/lib/errors/parlor-error";
import { publicError } from "@/lib/errors/public-error";
import { bus } from "@/lib/events/bus";
import { callModel } from "@/lib/models/call-model";
import { usageOf } from "@/lib/replies/parts";
import { ReplyLog } from "@/lib/replies/reply-log";
import type { Pacer } from "./pacer";
import { type Ending, runChannel, type RunFeed, type RunInfo, type RunNews, type RunSpec } from "./run";
import { INTERRUPTED } from "./run-store";

/** A run that this process is producing. */
export class LiveRun implements RunFeed {
  readonly log: ReplyLog;
  ending: Ending | undefined;
  /** The position up to which the log is in the database. */
  saved: number;
  /** When the last reader here left; undefined while there is one. */
  unreadSince: number | undefined = Date.now();

  private readonly listeners = new Set<() => void>();
  private readonly controller = new AbortController();
  private published: number;
  private notifiedAt = -Infinity;
  private notifying = false;

  constructor(
    readonly info: RunInfo,
    seed: Part[],
    private readonly pacer: Pacer,
    temporary = false,
  ) {
    this.log = new ReplyLog(seed);
    this.saved = this.published = temporary ? Infinity : this.log.length;
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    this.unreadSince = undefined;
    return () => {
      this.listeners.delete(listener);
      if (this.listeners.size === 0) this.unreadSince = Date.now();
    };
  }

  stop(status: "stopped" | "interrupted" = "stopped"): void {
    this.controller.abort(status);
  }

  /** Calls the model. Never rejects: a failure is one of the ways to end. */
  async produce({ model, request, warnings = [] }: RunSpec): Promise<Ending> {
    const { signal } = this.controller;
    const startedAt = performance.now();
    const elapsed = (): number => Math.round(performance.now() - startedAt);
    let firstTokenMs: number | null = null;
    const emit = (part: Part): void => {
      firstTokenMs ??= elapsed();
      this.append(part);
    };
    const outcome = (fields: Partial<Outcome>): Outcome => ({
      finishReason: null,
      error: null,
      usage: usageOf(),
      warnings,
      firstTokenMs,
      durationMs: elapsed(),
      ...fields,
    });
    try {
      const result = await callModel(model, request, {
        signal,
        emit,
        restMs: () => this.pacer.windowMs(performance.now()),
      });
      return { status: "complete", outcome: outcome({ ...result, warnings: [...warnings, ...result.warnings] }) };
    } catch (error) {
      if (signal.reason === "stopped") return { status: "stopped", outcome: outcome({ finishReason: "cancelled" }) };
      if (signal.aborted) return { status: "interrupted", outcome: outcome({ error: INTERRUPTED }) };
      return { status: "failed", outcome: outcome({ error: toFailure(publicError(error, this.info.requestId)) }) };
    }
  }

  end(ending: Ending): void {
    this.ending = ending;
    this.notify();
    this.publish("ended");
  }

  private append(part: Part): void {
    this.log.append(part);
    this.pacer.count();
    if (this.notifying) return;
    this.notifying = true;
    const now = performance.now();
    const wait = this.notifiedAt + this.pacer.windowMs(now) - now;
    if (wait >= 1) setTimeout(this.notify, Math.floor(wait));
    else queueMicrotask(this.notify);
  }

  private readonly notify = (): void => {
    this.notifying = false;
    this.notifiedAt = performance.now();
    for (const listener of this.listeners) listener();
    if (this.published < this.log.length && bus().link() === "ok")
      this.publish({ position: this.published, parts: this.log.since(this.published) });
    this.published = Math.max(this.published, this.log.length);
  };

  private publish(news: RunNews): void {
    bus().publish(runChannel(this.info.id), news);
  }
}
