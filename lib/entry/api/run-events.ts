import type { RunFeed } from "@/lib/runs/run";
import { eventStream, frame } from "./event-stream";
import { type FollowOptions, followRun, LAST_ID, readCursor } from "./follow-run";

/** The public event stream of a run, from its start or after `lastEventId`. */
export function runEvents(feed: RunFeed, signal: AbortSignal, following: FollowOptions = {}): Response {
  // This status tells an EventSource not to connect again.
  if (following.lastEventId === LAST_ID) return new Response(null, { status: 204 });
  // Called only to validate the id, so that a bad one is an error response and not a broken stream.
  readCursor(following.lastEventId);
  return eventStream(signal, (writer) =>
    followRun(feed, following, {
      isReady: () => writer.ready,
      encode: ({ type, data, id }) => frame(type, data, id),
      send: (events) => writer.write(Buffer.isBuffer(events[0]) ? events[0] : events.join("")),
      close: writer.close,
      abort: writer.close,
    }),
  );
}
