import { Ellipsis, Pause, Pencil, Play, Trash, Zap } from "lucide-react";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { usePages } from "@/components/kit/api/use-pages";
import { useTime } from "@/components/kit/browser/use-time";
import { Dialog } from "@/components/kit/controls/dialog";
import { Menu } from "@/components/kit/controls/menu";
import { PagedList } from "@/components/kit/controls/paged-list";
import { Section } from "@/components/kit/controls/section";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { TaskDialog } from "@/components/widgets/tasks/task-dialog";
import { TaskList } from "@/components/widgets/tasks/task-list";
import { TaskTag } from "@/components/widgets/tasks/task-tag";
import type { Schedule } from "@/lib/features/schedules/schedules";
import { ScheduleDialog } from "./schedule-dialog";
import { useTimingText } from "./timing-fields";

const POLL_MS = 2000;

function CurrentTag({ taskId }: { taskId: string }): ReactNode {
  const { value } = useApi("GET /v1/tasks/{id}/status", { params: { id: taskId }, pollMs: () => POLL_MS });
  return value && <TaskTag task={value} />;
}

function HistoryDialog({ schedule: { id, name }, onClose }: { schedule: Schedule; onClose(): void }): ReactNode {
  const translate = useTranslations("schedules");
  const router = useRouter();
  const [opened, setOpened] = useState<string>();
  if (opened) return <TaskDialog id={opened} onClose={() => setOpened(undefined)} />;
  return (
    <Dialog title={translate("historyOf", { name })} wide onClose={onClose}>
      <TaskList
        query={{ scheduleId: id }}
        empty={translate("noRuns")}
        onOpen={({ taskId, planId }) => (planId ? router.push(`/plans/${taskId}`) : setOpened(taskId))}
      />
    </Dialog>
  );
}

export function ScheduleList(): ReactNode {
  const translate = useTranslations("schedules");
  const time = useTime();
  const timingText = useTimingText();
  const succeeds = useToastOnFailure();
  const [editing, setEditing] = useState<{ saved?: Schedule }>();
  const [opened, setOpened] = useState<Schedule>();
  const schedules = usePages("GET /v1/schedules", { pollMs: ({ length }) => length > 0 && POLL_MS });

  function row(schedule: Schedule): ReactNode {
    const { id, name, cron, timeZone, paused, nextRunAt, taskId, failures } = schedule;
    const when = timingText(cron);
    const params = { id };
    return (
      <div key={id} role="group" aria-label={name}>
        <button onClick={() => setOpened(schedule)}>
          <strong>{name}</strong> {!when && <code>{cron}</code>}
          <span className="hint">
            {[when, timeZone, nextRunAt && translate("next", { time: time(nextRunAt, timeZone) })]
              .filter(Boolean)
              .join(" · ")}
          </span>
        </button>
        {failures > 0 && (
          <span className="tag" data-status="failed">
            {translate("failures", { count: failures })}
          </span>
        )}
        {taskId && <CurrentTag taskId={taskId} />}
        {paused && <span className="tag">{translate("paused")}</span>}
        <Menu
          icon={Ellipsis}
          label={translate("options", { name })}
          items={[
            {
              label: translate("runNow"),
              icon: Zap,
              onSelect: () => succeeds(callApi("POST /v1/schedules/{id}/run", { params })),
            },
            {
              label: translate(paused ? "resume" : "pause"),
              icon: paused ? Play : Pause,
              onSelect: () => succeeds(callApi("PATCH /v1/schedules/{id}", { params, body: { paused: !paused } })),
            },
            { label: translate("edit"), icon: Pencil, onSelect: () => setEditing({ saved: schedule }) },
            {
              label: translate("delete"),
              icon: Trash,
              danger: true,
              onSelect: () =>
                confirm(translate("confirmDelete", { name })) &&
                succeeds(callApi("DELETE /v1/schedules/{id}", { params })),
            },
          ]}
        />
      </div>
    );
  }

  return (
    <Section title={translate("title")} hint={translate("hint")} add={[translate("add"), () => setEditing({})]}>
      <PagedList list={schedules} empty={translate("none")}>
        {row}
      </PagedList>
      {editing && <ScheduleDialog {...editing} onClose={() => setEditing(undefined)} />}
      {opened && <HistoryDialog schedule={opened} onClose={() => setOpened(undefined)} />}
    </Section>
  );
}
