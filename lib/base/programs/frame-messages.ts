// What the page and its sandboxed frame tell each other. The page trusts none of what it hears.
import type { ProgramEnd } from "./limits";

export const FRAME_PATH = "/sandbox/frame.html";

/** The frame's first message: a page to show, or a script to run in a worker. Later ones are passed on to that. */
export type FrameOrder = { page: string; title: string } | { script: string };

/** `files` holds what the worker would otherwise have to fetch, by name. */
export interface ProgramRequest {
  code: string;
  files: Record<string, ArrayBuffer>;
}

/** What a page has tried that a preview does in its own way. */
export const noticeKinds = ["alert", "confirm", "prompt", "link", "clipboard"] as const;
export type NoticeKind = (typeof noticeKinds)[number];

export type FrameEvent =
  | { type: "started" }
  | { type: "output"; text: string }
  | { type: "ended"; end: ProgramEnd }
  | { type: "drawn"; svg: string }
  | { type: "error"; text: string }
  /** The rest come from a page. */
  | { type: "alive" }
  | { type: "notice"; kind: NoticeKind; text: string }
  | { type: "blocked"; address: string }
  | { type: "navigated" }
  | { type: "stopped"; limit: "time" | "memory" };
