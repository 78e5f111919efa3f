import type { Attributes } from "@opentelemetry/api";
import { slot } from "@/lib/base/process/slot";

export interface SpanFacts {
  attributes: Attributes;
  /** What people and models wrote. It is read only if the operator has asked for it. */
  content?(): Record<string, unknown>;
}

export interface SpanStart extends SpanFacts {
  name: string;
  isClient?: boolean;
  /** It begins a trace. `secret` keeps content out of it and of all spans below. */
  root?: { secret: boolean };
}

export interface Tracing {
  trace<Value>(
    start: SpanStart,
    work: () => Promise<Value>,
    end?: (value: Value) => SpanFacts & { error?: string },
  ): Promise<Value>;
  stop(): Promise<void>;
}

export const tracingSlot = slot<Tracing>("tracing");

/** Does `work` in a span, if traces are on. Otherwise nothing of the span is even made. */
export function traced<Value>(
  start: () => SpanStart,
  work: () => Promise<Value>,
  end?: (value: Value) => SpanFacts & { error?: string },
): Promise<Value> {
  return tracingSlot.find()?.trace(start(), work, end) ?? work();
}
