import { useEffect, useEffectEvent, useState } from "react";
import { flushSync } from "react-dom";
import { followReply } from "@/components/live/live-link";
import type { Part } from "@/db/schema/reply-types";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { isUnderWay } from "@/lib/replies/parts";
import { ReplyLog } from "@/lib/replies/reply-log";
import type { MessageActions } from "./message-actions";
import { whenToPaint } from "./paint-pace";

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
    let typedAt = -Infinity;
    const onInput = (): unknown => (typedAt = performance.now());
    addEventListener("input", onInput);
    const show = (): void => flushSync(() => setLive(log.since(0)));
    function paint(now: number): void {
      const when = whenToPaint(now, paintedAt, typedAt);
      frame = when ? 0 : requestAnimationFrame(paint);
      if (!when) return;
      // A frame's time is that of its start, which can be before the key that it shows.
      paintedAt = Math.max(now, typedAt);
      if (when === "in") show();
      else setTimeout(show);
    }
    const unfollow = followReply(runId, log, ({ ending }) => {
      if (ending) finish?.(id, { ...ending, parts: log.since(0) });
      else frame ||= requestAnimationFrame(paint);
    });
    return (): void => {
      cancelAnimationFrame(frame);
      removeEventListener("input", onInput);
      unfollow();
    };
  });
  useEffect(() => (streaming && runId ? follow(runId) : undefined), [streaming, runId]);

  return (streaming && live) || parts;
}
