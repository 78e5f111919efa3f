import { type RefObject, use, useEffect, useState } from "react";
import { type Frame, openFrame } from "@/components/kit/sandbox/frame";
import { BlockHostContext } from "@/components/kit/state/block-host";
import { type FrameEvent, type NoticeKind, noticeKinds } from "@/lib/base/programs/frame-messages";

export interface RunningPage {
  isLoaded?: boolean;
  /** Why it is no longer shown. */
  ending?: "time" | "memory" | "silent" | "navigated" | "unreachable";
  errors: string[];
  /** The origins that it has asked for in vain. */
  wanted: string[];
  notice?: { kind: NoticeKind; text: string };
}

export interface PageSource {
  kind: "page" | "component";
  source: string;
  title: string;
}

const PING_MS = 1000;
const MAX_MISSED_PINGS = 8;
const MAX_LISTED = 10;
const MAX_TEXT_LENGTH = 1000;

const textOf = (given: unknown): string => String(given).slice(0, MAX_TEXT_LENGTH);

function withOneMore(list: string[], item: string | undefined): string[] {
  return item === undefined || list.includes(item) || list.length >= MAX_LISTED ? list : [...list, item];
}

/** Parlor's own address is never offered. */
function originOf(address: string): string | undefined {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return url && /^(http|ws)s?:$/.test(url.protocol) && url.host !== location.host ? url.origin : undefined;
}

function after(page: RunningPage, event: FrameEvent): RunningPage {
  if (event.type === "error") return { ...page, errors: withOneMore(page.errors, textOf(event.text)) };
  if (event.type === "blocked") return { ...page, wanted: withOneMore(page.wanted, originOf(textOf(event.address))) };
  if (event.type === "notice" && noticeKinds.includes(event.kind))
    return { ...page, notice: { kind: event.kind, text: textOf(event.text) } };
  return page.isLoaded ? page : { ...page, isLoaded: true };
}

/** Runs a page in `container`, for as long as it answers. None of the arguments may change. */
export function useRunningPage(
  container: RefObject<HTMLElement | null>,
  { kind, source, title }: PageSource,
  allowed: string[],
): [RunningPage, dismissNotice: () => void] {
  const host = use(BlockHostContext);
  const [read] = useState(() => host?.read);
  const [page, setPage] = useState<RunningPage>({ errors: [], wanted: [] });
  useEffect(() => {
    let frame: Frame | undefined;
    let pinger: ReturnType<typeof setInterval> | undefined;
    let missed = 0;
    let isOver = false;
    function end(ending?: RunningPage["ending"]): void {
      isOver = true;
      clearInterval(pinger);
      frame?.close();
      if (ending) setPage((shown) => ({ ...shown, ending }));
    }
    function onEvent(event: FrameEvent): void {
      missed = 0;
      if (event.type === "stopped") end(event.limit === "memory" ? "memory" : "time");
      else if (event.type === "navigated") end("navigated");
      else setPage((shown) => after(shown, event));
    }
    async function start(): Promise<void> {
      const html = await (await import("@/components/kit/sandbox/prepare-page")).preparePage(kind, source, read);
      if (isOver || !container.current) return;
      frame = openFrame({ page: html, title }, onEvent, { container: container.current, title, allowed });
      pinger = setInterval(() => (++missed > MAX_MISSED_PINGS ? end("silent") : frame?.send("parlor:ping")), PING_MS);
    }
    start().catch(() => end("unreachable"));
    return () => end();
  }, [container, kind, source, title, allowed, read]);
  return [page, () => setPage({ ...page, notice: undefined })];
}
