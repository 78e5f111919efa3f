import type { Part } from "@/db/schema/reply-types";
import { ParlorError } from "@/lib/errors/parlor-error";
import type { RequestRecord } from "@/lib/records/request-record";
import { isTextual } from "@/lib/replies/parts";
import { sizeOf } from "@/lib/replies/reply-log";
import { publicOutcome } from "@/lib/replies/tool-parts";
import type { Ending, RunFeed, RunInfo } from "@/lib/runs/run";
import { eventStream, frame } from "./event-stream";
import { statusOf } from "./reply";

const LAST_ID = "end";

/** A reader's whole state: its position in the reply, and the index of its next chunk. An event's id spells it. */
interface Cursor {
  position: number;
  index: number;
}

/** The public event stream of a run, from its start or after `lastEventId`. */
export function runEvents(feed: RunFeed, signal: AbortSignal, lastEventId?: string): Response {
  // This status tells an EventSource not to connect again.
  if (lastEventId === LAST_ID) return new Response(null, { status: 204 });
  const cursor = readCursor(lastEventId);
  const { id: runId, conversationId, messageId, model } = feed.info;
  return eventStream(signal, (writer) => {
    let ended = false;
    function resume(): void {
      if (!writer.ready || (cursor.position >= feed.log.length && !feed.ending)) return;
      let frames = "";
      for (const part of feed.log.since(cursor.position)) frames += partFrame(part, cursor, model);
      writer.write(frames);
      if (!feed.ending || ended) return;
      ended = true;
      const { ending } = feed;
      // A temporary call's requests are stored nowhere, so this is the only chance to see them.
      void Promise.resolve(feed.temporary ? feed.requests.read() : undefined).then((requests) => {
        writer.write(endFrame(ending, feed.info, requests));
        writer.close();
      });
    }
    if (!lastEventId)
      writer.write(frame("status", { runId, status: statusOf(feed), conversationId, messageId }, "0.0"));
    const stop = feed.subscribe(resume);
    resume();
    return { resume, stop };
  });
}

function readCursor(lastEventId: string | undefined): Cursor {
  const [, position, index] = /^(\d{1,9})\.(\d{1,9})$/.exec(lastEventId || "0.0") ?? [];
  if (!position)
    throw new ParlorError("INVALID_PARAMETER", "Last-Event-ID: Send the id of an event of this run, unchanged.");
  return { position: Number(position), index: Number(index) };
}

function partFrame(part: Part, cursor: Cursor, model: string): string {
  cursor.position += sizeOf(part);
  if (isTextual(part)) {
    const index = cursor.index++;
    return frame(
      part.type === "text" ? "chunk" : "reasoning",
      { content: part.text, index, model },
      `${cursor.position}.${cursor.index}`,
    );
  }
  const id = `${cursor.position}.${cursor.index}`;
  if (part.type === "tool_call" || part.type === "approval")
    return frame(part.type, { id: part.id, name: part.name, arguments: part.arguments }, id);
  if (part.type === "tool_result") return frame(part.type, { id: part.id, ...publicOutcome(part) }, id);
  return part.type === "reclassify" || part.type === "source" ? frame(part.type, part, id) : "";
}

function endFrame(
  { outcome: { error, finishReason, usage, warnings, findings } }: Ending,
  { requestId, caller }: RunInfo,
  requests: RequestRecord[] | undefined,
): string {
  return error
    ? frame("error", { ...error, requestId }, LAST_ID)
    : frame("done", { finishReason, usage, warnings, findings, metadata: caller?.metadata, requests }, LAST_ID);
}
