import { useEffect, useEffectEvent, useState } from "react";
import { flushSync } from "react-dom";
import { followReply } from "@/components/live/live-link";
import type { Part } from "@/db/schema/reply-types";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { isUnderWay } from "@/lib/replies/parts";
import { ReplyLog } from "@/lib/replies/reply-log";
import type { MessageActions } from "./message-actions";

// Thirty paints a second read as smoothly as sixty, for half the work.
const MIN_PAINT_GAP_MS = 30;

/** A reply's parts, growing while it streams. */
export function useLiveParts(
  { id, runId, status, parts }: ThreadMessage,
  finish: MessageActions["finish"] | undefined,
): Part[] {
  const [live, setLive] = useState<Part[]>();
  const streaming = isUnderWay(status);

  const follow = useEffectEvent((runId: string) => {
    const log = new ReplyLog(parts);
    let frame = 0;
    let paintedAt = -Infinity;
    function paint(now: number): void {
      frame = now - paintedAt < MIN_PAINT_GAP_MS ? requestAnimationFrame(paint) : 0;
      if (frame) return;
      paintedAt = now;
      flushSync(() => setLive(log.since(0)));
    }
    const unfollow = followReply(runId, log, ({ ending }) => {
      if (ending) finish?.(id, { ...ending, parts: log.since(0) });
      else frame ||= requestAnimationFrame(paint);
    });
    return (): void => {
      cancelAnimationFrame(frame);
      unfollow();
    };
  });
  useEffect(() => (streaming && runId ? follow(runId) : undefined), [streaming, runId]);

  return (streaming && live) || parts;
}
