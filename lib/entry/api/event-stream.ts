const PING_MS = 15_000;
const BUFFER_BYTES = 64 * 1024;

/** The writing end of a Server-Sent Events response. */
export interface EventWriter {
  /**
   * False once the stream is closed, or while the client is behind. Reading it in the latter case arranges for the
   * source's `resume` to be called when the client catches up.
   */
  readonly ready: boolean;
  /** Queues complete SSE frames, even when not `ready`. Does nothing once the stream is closed. */
  write(frames: string | Buffer): void;
  /** Ends the response and stops the source. Safe to call twice, and to pass as a callback. */
  close(): void;
}

interface EventSourceHandle {
  /** Called when the client has caught up, after `ready` was read as false. */
  resume?(): void;
  /** Called when the stream ends for any reason, to release subscriptions and timers. */
  stop(): void;
}

/** One Server-Sent Event. JSON has no raw line breaks, so no text can forge a field. */
export function frame(type: string, data: object, id?: string): string {
  return `${id === undefined ? "" : `id: ${id}\n`}event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`;
}

/** A Server-Sent Events response. `open` writes to it until it closes the writer or the client disconnects. */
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
            controller.enqueue(typeof frames === "string" ? Buffer.from(frames) : frames);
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
      // pull() can also be called from inside a write. Checking `stalled` keeps it from re-entering the source.
      pull() {
        if (!stalled) return;
        stalled = false;
        source?.resume?.();
      },
      cancel() {
        if (!closed) release();
      },
    },
    { highWaterMark: BUFFER_BYTES, size: (chunk) => chunk.byteLength },
  );
  // `no-transform` and `x-accel-buffering` keep compression and nginx from buffering tokens.
  return new Response(body, {
    headers: {
      "content-type": "text/event-stream; charset=utf-8",
      "cache-control": "no-cache, no-transform",
      "x-accel-buffering": "no",
    },
  });
}
