import type { Context } from "hono";
import { settings } from "@/lib/base/config/settings";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import { within } from "@/lib/base/process/within";
import type { RunFeed } from "@/lib/runs/run";
import { awaitEnding, openRun, stopRun } from "@/lib/runs/runs";
import type { ApiEnvironment } from "./router";

/**
 * Work that a caller waits for in silence. Its signal aborts when the time is up or the caller leaves, unless they can
 * come back for the answer with their Idempotency-Key.
 */
export function inTime<Value>(
  { req, var: { claim } }: Context<ApiEnvironment>,
  work: (signal: AbortSignal) => Promise<Value>,
  left = claim ? undefined : req.raw.signal,
): Promise<Value> {
  const { callTimeoutMs } = settings();
  const advice = "Stream the reply or submit it as a task, which have no such limit.";
  return within(
    callTimeoutMs,
    () =>
      new ParlorError("MODEL_TIMEOUT", `A call that is not streamed may take ${callTimeoutMs / 1000} s. ${advice}`, {
        cause: "call-duration",
      }),
    work,
    left,
  );
}

/** Rejects with the failure of a run that has one. */
export function requireSuccess({ ending, info }: RunFeed): void {
  const error = ending?.outcome.error;
  if (error) throw fromFailure({ ...error, details: { ...error.details, runId: info.id } });
}

/** The run, once it has ended well. One that takes too long is stopped, and keeps its text. */
export async function wholeReply(context: Context<ApiEnvironment>, runId: string): Promise<RunFeed> {
  const { actor } = context.var;
  const { req } = context;
  const feed = await openRun(actor, runId);
  await inTime(context, (signal) => awaitEnding(feed, signal), req.raw.signal).catch(async (error: ParlorError) => {
    if (req.raw.signal.aborted) throw error;
    await stopRun(actor, runId);
    throw new ParlorError(error.code, error.message, { ...error.details, runId });
  });
  requireSuccess(feed);
  return feed;
}
