import { toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import { eventStream, frame } from "./event-stream";

const PROGRESS_GAP_MS = 100;

/**
 * Streams long work as events: `progress` at most every PROGRESS_GAP_MS, then `done` with the result or `error`. The
 * work is aborted when the client disconnects.
 */
export function progressStream(
  requestSignal: AbortSignal,
  requestId: string,
  work: (onProgress: (progress: object) => void, signal: AbortSignal) => Promise<object | void>,
): Response {
  return eventStream(requestSignal, (writer) => {
    const controller = new AbortController();
    let latest: object | undefined;
    let timer: NodeJS.Timeout | undefined;
    function sendLatest(): void {
      if (latest && writer.ready) writer.write(frame("progress", latest));
      timer = latest && setTimeout(sendLatest, PROGRESS_GAP_MS);
      latest = undefined;
    }
    function onProgress(progress: object): void {
      latest = progress;
      if (!timer) sendLatest();
    }
    void work(onProgress, controller.signal)
      .then(
        (result) => writer.write(frame("done", result ?? {})),
        (error: unknown) => {
          if (controller.signal.aborted) return;
          writer.write(frame("error", { ...toFailure(publicError(error, requestId)), requestId }));
        },
      )
      .finally(writer.close);
    return { stop: () => controller.abort() };
  });
}
