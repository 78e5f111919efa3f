import { useEffect, useEffectEvent, useState } from "react";
import { flushSync } from "react-dom";
import { followReply } from "@/components/live/live-link";
import type { Part } from "@/db/schema/reply-types";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { isUnderWay } from "@/lib/replies/parts";
import { ReplyLog } from "@/lib/replies/reply-log";
import type { MessageActions } from "./message-actions";
import { pacePaints } from "./paint-pace";

/** A reply's parts, growing while it streams. */
export function useLiveParts(
  { id, runId, status, parts }: ThreadMessage,
  finish: MessageActions["finish"] | undefined,
): Part[] {
  const [live, setLive] = useState<Part[]>();
  const streaming = isUnderWay(status);

  const follow = useEffectEvent((runId: string) => {
    const log = new ReplyLog(parts);
    const pacer = pacePaints(() => flushSync(() => setLive(log.since(0))));
    const unfollow = followReply(runId, log, ({ ending }) => {
      if (ending) finish?.(id, { ...ending, parts: log.since(0) });
      else pacer.ask();
    });
    return (): void => {
      pacer.stop();
      unfollow();
    };
  });
  useEffect(() => (streaming && runId ? follow(runId) : undefined), [streaming, runId]);

  return (streaming && live) || parts;
}
