import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { QueryOf } from "@/components/kit/api/routes";
import { usePages } from "@/components/kit/api/use-pages";
import { useTime } from "@/components/kit/browser/use-time";
import { SelectField } from "@/components/kit/controls/inputs";
import { PagedList } from "@/components/kit/controls/paged-list";
import type { Task } from "@/lib/features/tasks/task-status";
import { isOpen, TaskTag } from "./task-tag";

const STATUSES = ["queued", "processing", "completed", "failed", "cancelled"] as const;
const BUSY_MS = 1500;
const IDLE_MS = 5000;

/** Tasks, newest first, with a status filter. `query` adds more filters, and `children` are the fields for those. */
export function TaskList({
  query,
  empty,
  onOpen,
  children,
}: {
  query?: QueryOf<"GET /v1/tasks">;
  empty: string;
  onOpen(task: Task): void;
  children?: ReactNode;
}): ReactNode {
  const translate = useTranslations("tasks");
  const time = useTime();
  const [status, setStatus] = useState<Task["status"] | "">("");
  const tasks = usePages("GET /v1/tasks", {
    query: { ...query, status: status || undefined },
    pollMs: (tasks) => (tasks.some(isOpen) ? BUSY_MS : IDLE_MS),
  });
  return (
    <>
      <div className="filter">
        {children}
        <SelectField<typeof status>
          label={translate("show")}
          choices={[["", translate("all")], ...STATUSES.map((name) => [name, translate(`statuses.${name}`)] as const)]}
          value={status}
          onChange={setStatus}
        />
      </div>
      <PagedList list={tasks} empty={status ? translate("noMatch") : empty}>
        {(task) => (
          <button key={task.taskId} className="opens" onClick={() => onOpen(task)}>
            <span>
              <strong dir="auto">{task.title}</strong>
              <span className="hint">
                {translate(`types.${task.type as "generate"}`)} · {time(task.submittedAt)}
              </span>
            </span>
            <TaskTag task={task} />
          </button>
        )}
      </PagedList>
    </>
  );
}
