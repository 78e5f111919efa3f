const PING_MS = 15_000;
const BUFFER_BYTES = 64 * 1024;

export interface EventWriter {
  /** False while the reader is behind. A source with a cursor then holds back until `resume` is called. */
  readonly ready: boolean;
  write(frames: string): void;
  close(): void;
}

interface EventSourceHandle {
  resume?(): void;
  stop(): void;
}

/** One Server-Sent Event. JSON has no raw line breaks, so no text can forge a field. */
export function frame(type: string, data: object, id?: string): string {
  return `${id === undefined ? "" : `id: ${id}\n`}event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`;
}

/** A response that `open` feeds until it closes it or the reader leaves. */
export function eventStream(
  signal: AbortSignal,
  open: (writer: EventWriter) => EventSourceHandle,
  ping = (): string => frame("ping", { timestamp: new Date().toISOString() }),
): Response {
  let source: EventSourceHandle | undefined;
  let pinger: NodeJS.Timeout | undefined;
  let closed = false;
  let stalled = false;
  const release = (): void => {
    closed = true;
    clearTimeout(pinger);
    source?.stop();
  };
  const body = new ReadableStream<Uint8Array>(
    {
      start(controller) {
        const writer: EventWriter = {
          get ready() {
            stalled = (controller.desiredSize ?? 0) <= 0;
            return !closed && !stalled;
          },
          write(frames) {
            if (closed || !frames) return;
            controller.enqueue(Buffer.from(frames));
            pinger?.refresh();
          },
          close() {
            if (closed) return;
            release();
            controller.close();
          },
        };
        if (signal.aborted) return writer.close();
        signal.addEventListener("abort", writer.close);
        pinger = setTimeout(() => writer.write(ping()), PING_MS);
        source = open(writer);
        if (closed) source.stop();
      },
      // This is also called from within a write, where the source must not be entered again.
      pull() {
        if (!stalled) return;
        stalled = false;
        source?.resume?.();
      },
      cancel: () => void (closed || release()),
    },
    { highWaterMark: BUFFER_BYTES, size: (chunk) => chunk.byteLength },
  );
  // The last two keep compression and nginx from holding tokens back.
  return new Response(body, {
    headers: {
      "content-type": "text/event-stream; charset=utf-8",
      "cache-control": "no-cache, no-transform",
      "x-accel-buffering": "no",
    },
  });
}
