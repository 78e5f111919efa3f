import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Task } from "@/lib/features/tasks/task-status";

export const isOpen = ({ status }: Pick<Task, "status">): boolean => status === "queued" || status === "processing";

export function TaskTag({ task: { status, approvals, progress, queuePosition } }: { task: Task }): ReactNode {
  const translate = useTranslations("tasks");
  const shown = approvals.length > 0 ? "waiting" : status;
  return (
    <span className="tag" data-status={shown}>
      {translate(`statuses.${shown}`)}
      {shown === "processing" && ` ${progress}%`}
      {shown === "queued" && ` #${queuePosition}`}
    </span>
  );
}
