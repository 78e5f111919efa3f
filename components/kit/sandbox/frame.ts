import { FRAME_PATH, type FrameEvent, type FrameOrder } from "@/lib/base/programs/frame-messages";

/** A sandboxed frame. Closing it ends whatever runs inside. */
export interface Frame {
  send(message: unknown): void;
  close(): void;
}

interface Options {
  /** Without it, the frame is hidden. */
  container?: HTMLElement;
  title?: string;
  /** The origins that it may reach. */
  allowed?: string[];
}

/** A file of the sandbox could not be fetched. */
export class Unreachable extends Error {}

export async function fetchFile(name: string): Promise<Response> {
  const response = await fetch(`/sandbox/${name}`).catch(() => undefined);
  if (!response?.ok) throw new Unreachable();
  return response;
}

export const fetchScript = async (name: string): Promise<string> => (await fetchFile(`${name}.js`)).text();

export function openFrame(order: FrameOrder, onEvent: (event: FrameEvent) => void, options: Options = {}): Frame {
  const { container, title = "", allowed = [] } = options;
  const frame = Object.assign(document.createElement("iframe"), {
    title,
    hidden: !container,
    referrerPolicy: "no-referrer",
  });
  frame.sandbox.add("allow-scripts", "allow-forms");
  const query = String(new URLSearchParams(allowed.map((origin) => ["allow", origin])));
  frame.src = query ? `${FRAME_PATH}?${query}` : FRAME_PATH;
  const loaded = new Promise((resolve) => frame.addEventListener("load", resolve, { once: true }));
  function listen({ source, data }: MessageEvent<FrameEvent>): void {
    if (source === frame.contentWindow && typeof data?.type === "string") onEvent(data);
  }
  function send(message: unknown): void {
    void loaded.then(() => frame.contentWindow?.postMessage(message, "*"));
  }
  addEventListener("message", listen);
  (container ?? document.body).append(frame);
  send(order);
  return {
    send,
    close() {
      removeEventListener("message", listen);
      frame.remove();
    },
  };
}
