import type { Context } from "hono";
import { settings } from "@/lib/base/config/settings";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import { withTimeout } from "@/lib/base/process/with-timeout";
import type { RunFeed } from "@/lib/runs/run";
import { awaitEnding, openRun, stopRun } from "@/lib/runs/runs";
import type { ApiEnvironment } from "./router";

/**
 * Runs the work of a call that is not streamed, under `callTimeoutMs`. Its signal also aborts when the client
 * disconnects, unless the request has an Idempotency-Key with which the client can fetch the response later.
 */
export function withCallTimeout<Value>(
  { req, var: { claim } }: Context<ApiEnvironment>,
  work: (signal: AbortSignal) => Promise<Value>,
  disconnected = claim ? undefined : req.raw.signal,
): Promise<Value> {
  const { callTimeoutMs } = settings();
  const advice = "Stream the reply or submit it as a task, which have no such limit.";
  return withTimeout(
    callTimeoutMs,
    () =>
      new ParlorError("MODEL_TIMEOUT", `A call that is not streamed may take ${callTimeoutMs / 1000} s. ${advice}`, {
        cause: "call-duration",
      }),
    work,
    disconnected,
  );
}

/** Throws the run's error, if it has failed. */
export function requireSuccess({ ending, info }: RunFeed): void {
  const error = ending?.outcome.error;
  if (error) throw fromFailure({ ...error, details: { ...error.details, runId: info.id } });
}

/**
 * Waits for a run to end, and throws if it failed. A run that exceeds the time limit is stopped, and keeps its text.
 */
export async function wholeReply(context: Context<ApiEnvironment>, runId: string): Promise<RunFeed> {
  const { actor } = context.var;
  const { req } = context;
  const feed = await openRun(actor, runId);
  await withCallTimeout(context, (signal) => awaitEnding(feed, signal), req.raw.signal).catch(
    async (error: ParlorError) => {
      if (req.raw.signal.aborted) throw error;
      await stopRun(actor, runId);
      throw new ParlorError(error.code, error.message, { ...error.details, runId });
    },
  );
  requireSuccess(feed);
  return feed;
}
