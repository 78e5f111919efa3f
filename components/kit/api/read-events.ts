import { createParser } from "eventsource-parser";
import type { Result } from "@/app/actions/action";
import type { Activity } from "@/lib/base/message/activity";
import type { Failure } from "@/lib/base/message/outcome";
import { UNREACHABLE } from "./result";

interface Ping {
  activity?: Activity;
}

interface EventPost<Event> {
  path: string;
  body: string | Blob;
  signal: AbortSignal;
  onEvent(event: Event): void;
  onPing?(ping: Ping): void;
  onUpload?(fraction: number): void;
}

/** Posts to a route that answers with events, and resolves with its `done`. `fetch` cannot tell how far an upload is. */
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
    let read = 0;
    const parser = createParser({
      onEvent({ event, data }) {
        if (event === "done") resolve({ value: JSON.parse(data) as Done });
        else if (event === "error") resolve({ failure: JSON.parse(data) as Failure });
        else if (event === "ping") onPing?.(JSON.parse(data) as Ping);
        else onEvent(JSON.parse(data) as Event);
      },
    });
    request.onprogress = () => parser.feed(request.responseText.slice(read, (read = request.responseText.length)));
    if (onUpload) request.upload.onprogress = ({ loaded, total }) => onUpload(loaded / total);
    request.onloadend = () => {
      parser.feed(request.responseText.slice(read));
      resolve({
        failure: request.responseText.startsWith('{"code"')
          ? (JSON.parse(request.responseText) as Failure)
          : UNREACHABLE,
      });
    };
    signal.addEventListener("abort", () => request.abort());
    request.open("POST", `/api${path}`);
    request.setRequestHeader("accept", "text/event-stream");
    request.send(body);
  });
}
