import { createParser } from "eventsource-parser";
import createFetchClient, { type Client } from "openapi-fetch";
import type { components, paths } from "./schema.js";

export type { components, paths };
export type Schemas = components["schemas"];
export type RunEvent = Schemas["RunEvent"];

const MAX_RETRIES = 8;
// With the pauses below this is ten minutes, so that waiting for a task survives an upgrade of the server.
const MAX_TASK_RETRIES = 124;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5000;
// The server pings every 15 s, so a longer silence is a dead connection.
const SILENCE_MS = 45_000;

/** An error response from Parlor, or the error with which a task ended. */
export class ParlorError extends Error {
  override readonly name: string = "ParlorError";
  readonly code: string;
  readonly details: Record<string, unknown> | undefined;
  /** The HTTP status. Undefined for a task's error. */
  readonly status: number | undefined;

  constructor(error: { code: string; message: string; details?: Record<string, unknown> }, status?: number) {
    super(error.message);
    this.code = error.code;
    this.details = error.details;
    this.status = status;
  }
}

/** Where Parlor runs, and how to authenticate. */
export interface ClientOptions {
  /** The server's address without `/api/v1`, such as http://127.0.0.1:3000 */
  baseUrl: string;
  /** Sent as a bearer token with every request. */
  apiKey: string;
}

/**
 * A typed client for Parlor's API. `GET`, `POST` and the other HTTP methods take any path of the API, and resolve to
 * `{data, error, response}`.
 */
export interface ParlorClient extends Client<paths> {
  /**
   * Starts a reply and yields its events, each once and without pings, up to `done` or `error`. A broken connection is
   * resumed. A refused request throws a ParlorError, while a failed reply ends with an `error` event. Aborting `signal`
   * stops reading, but not the run.
   */
  stream(input: Schemas["StreamRequest"], options?: { signal?: AbortSignal }): AsyncGenerator<RunEvent, void>;
  /** Like `stream`, for a run that has already started. Yields its events from the first. */
  follow(runId: string, options?: { signal?: AbortSignal; wholeWords?: boolean }): AsyncGenerator<RunEvent, void>;
  /**
   * Polls as often as the server advises, and calls `onProgress` after each poll. Once the server has answered, an
   * outage of up to ten minutes is tolerated. Rejects with a ParlorError if the task fails or is cancelled.
   */
  waitForTask(
    taskId: string,
    options?: { signal?: AbortSignal; onProgress?(task: Schemas["Task"]): void },
  ): Promise<Schemas["TaskResult"]>;
}

function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, milliseconds);
    signal?.addEventListener("abort", abort, { once: true });
  });
}

/** Waits before another attempt. Rethrows `error` if the retries are used up or its status is below 500. */
async function backOff(
  error: unknown,
  failures: number,
  signal?: AbortSignal,
  maxRetries = MAX_RETRIES,
): Promise<void> {
  const isPermanent = error instanceof ParlorError && (error.status ?? 0) < 500;
  if (failures >= maxRetries || isPermanent) throw error;
  await pause(Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** failures), signal);
}

async function* eventsOf({ body }: Response): AsyncGenerator<{ id?: string; data: string }> {
  const events: { id?: string; data: string }[] = [];
  const parser = createParser({ onEvent: (event) => events.push(event) });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  const hangUp = (): void => void reader?.cancel().catch(() => undefined);
  try {
    for (;;) {
      const timer = setTimeout(hangUp, SILENCE_MS);
      const text = (await reader?.read().finally(() => clearTimeout(timer)))?.value;
      if (text === undefined) return;
      parser.feed(text);
      yield* events.splice(0);
    }
  } finally {
    hangUp();
  }
}

export function createClient(options: ClientOptions): ParlorClient {
  const baseUrl = options.baseUrl.replace(/\/+$/, "");
  const headers = { authorization: `Bearer ${options.apiKey}` };

  async function request(path: string, init: RequestInit & { headers?: Record<string, string> }): Promise<Response> {
    const response = await fetch(`${baseUrl}/api/v1${path}`, { ...init, headers: { ...headers, ...init.headers } });
    if (response.ok) return response;
    const unknown = { code: "UNKNOWN", message: `The server answered ${response.status}.` };
    throw new ParlorError({ ...unknown, ...(await response.json().catch(() => ({}))) }, response.status);
  }

  async function read<Value>(path: string, signal: AbortSignal | undefined, retries: number): Promise<Value> {
    for (let failures = 0; ; failures++) {
      try {
        return await (await request(path, { signal })).json();
      } catch (error) {
        await backOff(error, failures, signal, retries);
      }
    }
  }

  async function* resuming(
    { runId, input }: { runId?: string; input?: object },
    { signal, wholeWords = false }: { signal?: AbortSignal; wholeWords?: boolean },
  ): AsyncGenerator<RunEvent, void> {
    let position: Record<string, string> = {};
    for (let failures = 0; ; failures++) {
      try {
        const response = runId
          ? await request(`/runs/${encodeURIComponent(runId)}/events?wholeWords=${wholeWords}`, {
              signal,
              headers: position,
            })
          : await request("/generate/stream", { method: "POST", body: JSON.stringify(input), signal });
        for await (const { id, data } of eventsOf(response)) {
          const event = JSON.parse(data) as RunEvent;
          position = id ? { "last-event-id": id } : position;
          failures = 0;
          if (event.type === "status") runId = event.runId;
          if (event.type !== "ping") yield event;
          if (event.type === "done" || event.type === "error") return;
        }
        throw new Error("The stream ended before the reply did.");
      } catch (error) {
        // Without a run id there is nothing to resume, and repeating the POST might start a second run.
        if (!runId) throw error;
        await backOff(error, failures, signal);
      }
    }
  }

  return {
    ...createFetchClient<paths>({ baseUrl, headers }),
    stream: (input, { signal } = {}) => resuming({ input }, { signal, wholeWords: input.wholeWords }),
    follow: (runId, following = {}) => resuming({ runId }, following),
    async waitForTask(taskId, { signal, onProgress } = {}) {
      const path = `/tasks/${encodeURIComponent(taskId)}`;
      // Retry only briefly until the server has answered once, because the address may be wrong.
      for (let retries = MAX_RETRIES; ; retries = MAX_TASK_RETRIES) {
        const task = await read<Schemas["Task"]>(`${path}/status`, signal, retries);
        onProgress?.(task);
        if (task.status === "completed") return read(`${path}/result`, signal, retries);
        if (task.retryAfter === null)
          throw new ParlorError(task.error ?? { code: "TASK_ALREADY_CANCELLED", message: "The task was cancelled." });
        await pause(task.retryAfter * 1000, signal);
      }
    },
  };
}
