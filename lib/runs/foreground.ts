import { EventEmitter, once } from "node:events";
import { slot } from "@/lib/base/process/slot";
import type { Model } from "@/lib/models/model";
import { runsOnOneMachine } from "@/lib/models/model-traits";

/** Counts the model calls on one machine that a user is waiting for. */
class Foreground extends EventEmitter<{ busy: []; idle: [] }> {
  calls = 0;
}

const machinesSlot = slot<Map<string, Foreground>>("calls in the foreground");

function foregroundOf(model: Model): Foreground | undefined {
  if (!runsOnOneMachine(model)) return undefined;
  const machines = machinesSlot.find() ?? new Map<string, Foreground>();
  const foreground = machines.get(model.endpoint.id) ?? new Foreground();
  machinesSlot.set(machines.set(model.endpoint.id, foreground));
  return foreground;
}

/** Runs `call` with priority: background calls on the same machine are aborted or held back until it ends. */
export async function inForeground<Value>(model: Model, call: () => Promise<Value>): Promise<Value> {
  const foreground = foregroundOf(model);
  if (!foreground) return call();
  foreground.calls++;
  foreground.emit("busy");
  try {
    return await call();
  } finally {
    foreground.calls--;
    if (foreground.calls === 0) foreground.emit("idle");
  }
}

/**
 * Runs `attempt` when the model's machine is idle. If a foreground call begins meanwhile, the attempt's signal aborts
 * and it is retried later. After `patienceMs` it runs regardless, so that a busy machine cannot starve it.
 */
export async function inBackground<Value>(
  model: Model,
  patienceMs: number,
  outer: AbortSignal,
  attempt: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const foreground = foregroundOf(model);
  const patience = AbortSignal.timeout(patienceMs);
  while (foreground && !patience.aborted) {
    outer.throwIfAborted();
    if (foreground.calls > 0) {
      await once(foreground, "idle", { signal: AbortSignal.any([outer, patience]) }).catch(() => undefined);
      continue;
    }
    const interruption = new AbortController();
    const interrupt = (): void => interruption.abort();
    foreground.once("busy", interrupt);
    try {
      return await attempt(AbortSignal.any([outer, interruption.signal]));
    } catch (error) {
      if (!interruption.signal.aborted) throw error;
    } finally {
      foreground.off("busy", interrupt);
    }
  }
  return attempt(outer);
}
