import type { FrameEvent } from "@/lib/base/programs/frame-messages";

const FIRST_PRINTS = 500;
const GATHER_MS = 50;

let prints = 0;
let gathered = "";
let sentAt = 0;

function flush(): void {
  if (gathered) postMessage({ type: "output", text: gathered } satisfies FrameEvent);
  gathered = "";
  sentAt = performance.now();
}

export function tell(event: FrameEvent): void {
  flush();
  postMessage(event);
}

/** Gathers the output of a program that prints much, so that the page is not flooded with messages. */
export function print(text: string): void {
  const wasEmpty = gathered === "";
  gathered += text;
  if (++prints <= FIRST_PRINTS || performance.now() - sentAt > GATHER_MS) flush();
  else if (wasEmpty) setTimeout(flush, GATHER_MS);
}

/** Answers each request. What `work` throws becomes an error event. */
export function onRequest<Request>(work: (request: Request) => Promise<FrameEvent>): void {
  addEventListener("message", ({ data }: MessageEvent<Request>) => {
    work(data).then(tell, (error: unknown) =>
      tell({ type: "error", text: (error as Error)?.message ?? String(error) }),
    );
  });
}
