import { useEffect, useEffectEvent, useState } from "react";
import { flushSync } from "react-dom";
import { followReply } from "@/components/kit/live/live-link";
import type { Activity } from "@/lib/base/message/activity";
import type { Part } from "@/lib/base/message/part";
import { isUnderWay } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import type { MessageActions, ShownMessage } from "./message-actions";
import { pacePaints } from "./paint-pace";

interface Live {
  parts: Part[];
  activity?: Activity;
}

/** A reply's parts, growing while it streams, and its activity, such as waiting in a queue. */
export function useLiveParts(
  { id, runId, status, parts, activity }: ShownMessage,
  finish: MessageActions["finish"],
): Live {
  const [live, setLive] = useState<Live>();
  const streaming = isUnderWay(status);

  const follow = useEffectEvent((runId: string) => {
    const log = new ReplyLog(parts);
    let latest: Activity | undefined;
    const pacer = pacePaints(() => flushSync(() => setLive({ parts: log.since(0), activity: latest })));
    const unfollow = followReply(runId, log, ({ ending, activity }) => {
      latest = activity;
      if (ending) finish?.(id, { ...ending, parts: log.since(0) });
      else pacer.ask();
    });
    return (): void => {
      pacer.stop();
      unfollow();
    };
  });
  useEffect(() => (streaming && runId ? follow(runId) : undefined), [streaming, runId]);

  return streaming && live ? live : { parts, activity };
}
