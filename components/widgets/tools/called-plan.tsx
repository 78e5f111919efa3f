import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { usePolled } from "@/components/kit/browser/use-polled";
import { Approvals } from "@/components/widgets/tasks/approvals";
import type { Task } from "@/lib/features/tasks/task-status";
import type { Page } from "@/lib/platform/storage/page";

const POLL_MS = 1500;

/** If a call has started a plan: the way to its record, and the approvals that it waits for. */
export function CalledPlan({ runId, callId, running }: { runId: string; callId: string; running: boolean }): ReactNode {
  const translate = useTranslations("call");
  const query = new URLSearchParams({ runId, toolCallId: callId });
  const { value, reload } = usePolled<Page<Task>>(`/v1/tasks?${query}`, () => running && POLL_MS, running);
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
