import { awakeTimer } from "./awake-timer";

/**
 * Runs `work` with a timeout. If the time is up or `outer` aborts, this aborts the work's signal and rejects at once,
 * even if the work ignores that signal, as a plugin may.
 */
export async function withTimeout<Value>(
  limitMs: number,
  timedOut: () => Error,
  work: (signal: AbortSignal) => Value | Promise<Value>,
  outer?: AbortSignal,
): Promise<Value> {
  outer?.throwIfAborted();
  const controller = new AbortController();
  const { promise: aborted, reject } = Promise.withResolvers<never>();
  function abort(reason: unknown): void {
    reject(reason);
    controller.abort(reason);
  }
  const onOuter = (): void => abort(outer?.reason);
  const timer = awakeTimer(limitMs, () => abort(timedOut()));
  outer?.addEventListener("abort", onOuter);
  try {
    return await Promise.race([aborted, work(controller.signal)]);
  } finally {
    timer.clear();
    outer?.removeEventListener("abort", onOuter);
  }
}

/** Settles as the work does, or rejects as soon as the signal aborts. The work may then go on for a while. */
export function untilAborted<Value>(work: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
