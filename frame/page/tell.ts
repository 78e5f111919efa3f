import type { FrameEvent } from "@/lib/base/programs/frame-messages";

// A page may declare a `parent` of its own.
const outer = parent;

export const tell = (event: FrameEvent): void => outer.postMessage(event, "*");
