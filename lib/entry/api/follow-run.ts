import { ParlorError } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import type { Activity } from "@/lib/base/message/activity";
import { blobsIn } from "@/lib/base/message/blob-reference";
import type { Part } from "@/lib/base/message/part";
import { isTextual, publicUsage } from "@/lib/base/message/parts";
import { sizeOf } from "@/lib/base/message/reply-log";
import { finishedWords } from "@/lib/base/text/finished-words";
import { expandBlobs } from "@/lib/content/blobs/read-blobs";
import { statusOf } from "@/lib/runs/reply";
import type { RequestRecord } from "@/lib/runs/request-records/request-record";
import type { Ending, RunFeed } from "@/lib/runs/run";
import type { RunInfo } from "@/lib/runs/run-info";
import { eventOf } from "./event-schema";

/** The id of a run's final event, `done` or `error`. */
export const LAST_ID = "end";

const PAGE_PARTS: Part["type"][] = ["attachment", "web_step", "citations", "tool_result"];

/** Where in a run a client starts reading, and how its text is cut into chunks. */
export interface FollowOptions {
  /** Resume after this event. Without it, the stream starts with a `status` event and the run's first part. */
  lastEventId?: string;
  /** Hold back an unfinished word, so that no chunk ends inside one. */
  wholeWords?: boolean;
  /** For Parlor's own page: the parts that it shows, and the API leaves out or abridges, come as they are. */
  forPage?: boolean;
}

/** One public event of a run, before it is encoded for SSE or a WebSocket. */
export interface RunEvent {
  type: string;
  data: object;
  /** What a client sends back as `lastEventId` to resume after this event. A ping has none. */
  id?: string;
}

/** Where events go, by SSE or WebSocket. While it is not ready they are held back, until `resume` is called. */
interface EventSink {
  isReady(): boolean;
  /** An event as it goes over the wire. */
  encode(event: RunEvent): string;
  send(events: string[] | [Buffer]): void;
  close(): void;
  /** Breaks the connection off, so that the client resumes from its last event. */
  abort(): void;
}

/**
 * All of a reader's state: its position in the reply's log, and the index of its next chunk. An event's id is
 * "position.index".
 */
interface Cursor {
  position: number;
  index: number;
}

export function readCursor(lastEventId: string | undefined): Cursor {
  const [, position, index] = /^(\d{1,9})\.(\d{1,9})$/.exec(lastEventId || "0.0") ?? [];
  if (!position)
    throw new ParlorError(
      "INVALID_PARAMETER",
      "Last-Event-ID, or lastEventId: Send the id of an event of this run, unchanged.",
    );
  return { position: Number(position), index: Number(index) };
}

function withoutOpenWord(parts: Part[]): Part[] {
  const last = parts.at(-1);
  if (!last || !isTextual(last)) return parts;
  const text = finishedWords(last.text);
  return text ? parts.with(-1, { ...last, text }) : parts.slice(0, -1);
}

export function followRun(
  feed: RunFeed,
  { lastEventId, wholeWords, forPage }: FollowOptions,
  sink: EventSink,
): { resume(): void; stop(): void } {
  const cursor = readCursor(lastEventId);
  const { id: runId, conversationId, messageId, model } = feed.info;
  let ended = false;
  let sentActivity: Activity | undefined;
  let isLoading = false;
  let isStopped = false;
  const send = (events: RunEvent[]): void => sink.send(events.map(sink.encode));

  /** Sends a result that is stored apart. Later events wait for it. */
  async function sendStored(event: RunEvent): Promise<void> {
    const chunks = await Array.fromAsync(expandBlobs(feed.info, [sink.encode(event)]));
    if (isStopped) return;
    sink.send([Buffer.concat(chunks)]);
    isLoading = false;
    resume();
  }

  function resume(): void {
    const { log, ending, activity } = feed;
    if (isLoading || !sink.isReady()) return;
    // Activity is sent in a ping, because existing clients ignore pings, while a new event type might break them.
    if (activity && activity !== sentActivity && !ending)
      send([{ type: "ping", data: { timestamp: new Date().toISOString(), activity } }]);
    sentActivity = activity;
    if (cursor.position >= log.length && !ending) return;
    const parts = wholeWords && !ending ? withoutOpenWord(log.since(cursor.position)) : log.since(cursor.position);
    const stored = parts.find((part) => part.type === "tool_result" && blobsIn([part]).length > 0);
    const ready = stored ? parts.slice(0, parts.indexOf(stored)) : parts;
    send(ready.flatMap((part) => partEvent(part, cursor, model, forPage) ?? []));
    if (stored) {
      isLoading = true;
      sendStored(partEvent(stored, cursor, model) as RunEvent).catch((error: unknown) => {
        publicError(error, feed.info.requestId);
        sink.abort();
      });
      return;
    }
    if (!ending || ended) return;
    ended = true;
    // A temporary call's requests are stored nowhere, so this is the only chance to see them.
    void Promise.resolve(feed.temporary ? feed.requests.read() : undefined).then((requests) => {
      send([endEvent(ending, feed.info, requests)]);
      sink.close();
    });
  }
  if (!lastEventId)
    send([{ type: "status", data: { runId, status: statusOf(feed), conversationId, messageId }, id: "0.0" }]);
  const unsubscribe = feed.subscribe(resume);
  resume();
  return {
    resume,
    stop() {
      isStopped = true;
      unsubscribe();
    },
  };
}

/** Moves the cursor past the part, and returns its event if it has one. */
function partEvent(part: Part, cursor: Cursor, model: string, forPage = false): RunEvent | undefined {
  const isWhole = forPage && PAGE_PARTS.includes(part.type);
  const event = isWhole ? { type: part.type, data: part } : eventOf(part, cursor.index, model);
  cursor.position += sizeOf(part);
  if (isTextual(part)) cursor.index++;
  return event && { ...event, id: `${cursor.position}.${cursor.index}` };
}

function endEvent(
  { outcome: { error, finishReason, usage, warnings, findings } }: Ending,
  { requestId, caller }: RunInfo,
  requests: RequestRecord[] | undefined,
): RunEvent {
  const done = { finishReason, usage: publicUsage(usage), warnings, findings, metadata: caller?.metadata, requests };
  return { type: error ? "error" : "done", data: error ? { ...error, requestId } : done, id: LAST_ID };
}
