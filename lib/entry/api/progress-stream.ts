import { toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import { eventStream, frame } from "./event-stream";

const PROGRESS_GAP_MS = 100;

/** Long work as events: `progress`, then `done` with its result or `error`. It is cancelled when the reader leaves. */
export function progressStream(
  requestSignal: AbortSignal,
  requestId: string,
  work: (onProgress: (progress: object) => void, signal: AbortSignal) => Promise<object | void>,
): Response {
  return eventStream(requestSignal, (writer) => {
    const controller = new AbortController();
    let latest: object | undefined;
    let timer: NodeJS.Timeout | undefined;
    function tell(): void {
      if (latest && writer.ready) writer.write(frame("progress", latest));
      timer = latest && setTimeout(tell, PROGRESS_GAP_MS);
      latest = undefined;
    }
    function onProgress(progress: object): void {
      latest = progress;
      if (!timer) tell();
    }
    void work(onProgress, controller.signal)
      .then(
        (result) => writer.write(frame("done", result ?? {})),
        (error: unknown) =>
          controller.signal.aborted ||
          writer.write(frame("error", { ...toFailure(publicError(error, requestId)), requestId })),
      )
      .finally(writer.close);
    return { stop: () => controller.abort() };
  });
}
