import { createParser } from "eventsource-parser";
import type { Result } from "@/app/actions/action";
import type { Activity } from "@/lib/base/message/activity";
import type { Failure } from "@/lib/base/message/outcome";
import { noteFailure, viewerHeaders } from "./page-viewer";
import { UNREACHABLE } from "./result";

interface Ping {
  activity?: Activity;
}

interface EventPost<Event> {
  /** Relative to /api. */
  path: string;
  body: string | Blob;
  signal: AbortSignal;
  /** Called for each event other than `done`, `error` and `ping`. */
  onEvent(event: Event): void;
  onPing?(ping: Ping): void;
  /** Called while the body is sent, with a fraction from 0 to 1. */
  onUpload?(fraction: number): void;
}

/**
 * Posts to a route that answers with server-sent events, and resolves with the data of the `done` event. Uses
 * XMLHttpRequest, because `fetch` cannot report upload progress.
 */
export function readEvents<Event, Done>({
  path,
  body,
  signal,
  onEvent,
  onPing,
  onUpload,
}: EventPost<Event>): Promise<Result<Done>> {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    let parsedLength = 0;
    const parser = createParser({
      onEvent({ event, data }) {
        if (event === "done") resolve({ value: JSON.parse(data) as Done });
        else if (event === "error") resolve({ failure: JSON.parse(data) as Failure });
        else if (event === "ping") onPing?.(JSON.parse(data) as Ping);
        else onEvent(JSON.parse(data) as Event);
      },
    });
    function parseNewText(): void {
      const text = request.responseText.slice(parsedLength);
      parsedLength += text.length;
      parser.feed(text);
    }
    request.onprogress = parseNewText;
    if (onUpload) request.upload.onprogress = ({ loaded, total }) => onUpload(loaded / total);
    request.onloadend = () => {
      parseNewText();
      // Has no effect if a `done` or `error` event has already resolved the promise.
      const isErrorResponse = request.responseText.startsWith('{"code"');
      resolve({ failure: isErrorResponse ? noteFailure(JSON.parse(request.responseText) as Failure) : UNREACHABLE });
    };
    signal.addEventListener("abort", () => request.abort());
    request.open("POST", `/api${path}`);
    request.setRequestHeader("accept", "text/event-stream");
    for (const [name, value] of Object.entries(viewerHeaders())) request.setRequestHeader(name, value);
    request.send(body);
  });
}
