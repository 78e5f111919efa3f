// The frame around all that a model wrote. A page gets a further frame inside this one, because only the policy of its
// parent can keep a frame from navigating away.
import type { FrameEvent, FrameOrder } from "@/lib/base/programs/frame-messages";

const tell = (event: FrameEvent): void => parent.postMessage(event, "*");

type Pass = (message: unknown) => void;

function showPage(html: string, title: string): Pass {
  const frame = document.createElement("iframe");
  frame.sandbox.add("allow-scripts", "allow-forms");
  frame.title = title;
  frame.srcdoc = html;
  document.body.append(frame);
  addEventListener("message", ({ source, data }) => source === frame.contentWindow && tell(data));
  addEventListener(
    "securitypolicyviolation",
    ({ blockedURI }) => blockedURI !== "inline" && tell({ type: "navigated" }),
  );
  return (message) => frame.contentWindow?.postMessage(message, "*");
}

function startWorker(script: string): Pass {
  const worker = new Worker(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
  worker.addEventListener("message", ({ data }) => tell(data));
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    tell({ type: "error", text: event.message });
  });
  return (message) => worker.postMessage(message);
}

let pass: Pass | undefined;

addEventListener("message", ({ source, data }: MessageEvent<FrameOrder>) => {
  if (source !== parent || parent === window) return;
  if (pass) pass(data);
  else pass = "page" in data ? showPage(data.page, data.title) : startWorker(data.script);
});
