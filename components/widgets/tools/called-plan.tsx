import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { Approvals } from "./approvals";

const POLL_MS = 1500;

/** For a tool call that started a plan: a link to the plan's record, and the approvals that the plan waits for. */
export function CalledPlan({ runId, callId, running }: { runId: string; callId: string; running: boolean }): ReactNode {
  const translate = useTranslations("call");
  const { value, reload } = useApi("GET /v1/tasks", {
    query: { runId, toolCallId: callId },
    pollMs: () => running && POLL_MS,
    rereadOn: running,
  });
  const task = value?.items[0];
  return (
    task && (
      <div>
        <Link href={`/plans/${task.taskId}`} prefetch={false}>
          {translate("record", { name: task.title })}
        </Link>
        <Approvals task={task} onDecided={reload} />
      </div>
    )
  );
}
