import { DRAW_MS, type DrawingRequest, MAX_SVG_LENGTH } from "@/lib/base/drawings/drawing";
import type { FrameEvent } from "@/lib/base/programs/frame-messages";
import { fetchScript, type Frame, openFrame } from "./frame";

/** A drawing, or why there is none. `error` is the library's own message. */
export type Drawn = { svg: string } | { error: string } | { failure: "tooSlow" | "tooLarge" | "unreachable" };

const IDLE_MS = 5000;
const MAX_REMEMBERED = 60;

const remembered = new Map<string, Promise<Drawn>>();
let queue: Promise<unknown> = Promise.resolve();
let open: { kind: string; frame: Frame } | undefined;
let onEvent: (event: FrameEvent) => void;
let idleTimer: ReturnType<typeof setTimeout> | undefined;

function close(): void {
  open?.frame.close();
  open = undefined;
}

async function drawNow(request: DrawingRequest): Promise<Drawn> {
  clearTimeout(idleTimer);
  const { kind } = request;
  if (open?.kind !== kind) {
    close();
    const script = await fetchScript(kind).catch(() => undefined);
    if (!script) return { failure: "unreachable" };
    open = { kind, frame: openFrame({ script }, (event) => onEvent(event)) };
  }
  const { promise, resolve } = Promise.withResolvers<FrameEvent | undefined>();
  const timer = setTimeout(resolve, DRAW_MS, undefined);
  onEvent = resolve;
  open.frame.send(request);
  const event = await promise;
  clearTimeout(timer);
  idleTimer = setTimeout(close, IDLE_MS);
  if (event?.type === "drawn")
    return event.svg.length > MAX_SVG_LENGTH ? { failure: "tooLarge" } : { svg: String(event.svg) };
  if (event?.type === "error") return { error: String(event.text) };
  close();
  return { failure: "tooSlow" };
}

/** Draws one thing at a time, in a worker that is ended if it takes too long. */
export function drawInFrame(request: DrawingRequest): Promise<Drawn> {
  const key = JSON.stringify(request);
  const known = remembered.get(key);
  if (known) return known;
  const drawing = queue.then(() => drawNow(request));
  queue = drawing.then((drawn) => "failure" in drawn && remembered.delete(key));
  remembered.set(key, drawing);
  for (const oldest of [...remembered.keys()].slice(0, -MAX_REMEMBERED)) remembered.delete(oldest);
  return drawing;
}
