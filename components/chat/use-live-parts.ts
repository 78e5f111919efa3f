import { useEffect, useEffectEvent, useState } from "react";
import { flushSync } from "react-dom";
import { followReply } from "@/components/live/live-link";
import type { Part } from "@/db/schema/reply-types";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { ReplyLog } from "@/lib/replies/reply-log";
import type { ReplyActions } from "./use-chat-actions";

/** A reply's parts, growing at most once a frame while it streams. */
export function useLiveParts({ id, runId, status, parts }: ThreadMessage, finish: ReplyActions["finish"]): Part[] {
  const [live, setLive] = useState<Part[]>();
  const streaming = status === "streaming";

  const follow = useEffectEvent((runId: string) => {
    const log = new ReplyLog(parts);
    let frame = 0;
    function paint(): void {
      frame = 0;
      flushSync(() => setLive(log.since(0)));
    }
    const unfollow = followReply(runId, log, ({ ending }) => {
      if (ending) finish(id, { ...ending, parts: log.since(0) });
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
