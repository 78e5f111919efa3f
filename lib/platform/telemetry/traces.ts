import type { Attributes } from "@opentelemetry/api";
import { slot } from "@/lib/base/process/slot";

/** The data to record on a span. */
export interface SpanFacts {
  attributes: Attributes;
  /** Returns what users and models wrote. Called only if content capture is on and the trace is not `secret`. */
  content?(): Record<string, unknown>;
}

/** What is known of a span when it starts. */
export interface SpanStart extends SpanFacts {
  name: string;
  /** Whether the span's kind is CLIENT, for an outgoing call, rather than INTERNAL. */
  isClient?: boolean;
  /** Starts a new trace. `secret` keeps content out of this span and all its descendants. */
  root?: { secret: boolean };
}

/** The process's tracer. It exists only while tracing is on. */
export interface Tracing {
  /**
   * Runs `work` in a span, and passes on its result or error. `end` is called only if `work` resolves. It returns more
   * data for the span, and an `error` code to mark the span as failed.
   */
  trace<Value>(
    start: SpanStart,
    work: () => Promise<Value>,
    end?: (value: Value) => SpanFacts & { error?: string },
  ): Promise<Value>;
  /** Exports the remaining spans. Never rejects. */
  stop(): Promise<void>;
}

export const tracingSlot = slot<Tracing>("tracing");

/** Runs `work` in a span if tracing is on. Otherwise `start` and `end` are never called. */
export function traced<Value>(
  start: () => SpanStart,
  work: () => Promise<Value>,
  end?: (value: Value) => SpanFacts & { error?: string },
): Promise<Value> {
  return tracingSlot.find()?.trace(start(), work, end) ?? work();
}
