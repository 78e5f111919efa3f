import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import type { Answer } from "@/components/kit/api/routes";
import { useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useTime } from "@/components/kit/browser/use-time";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { Dialog } from "@/components/kit/controls/dialog";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { Approvals } from "@/components/widgets/tools/approvals";
import { isOpen, TaskTag } from "./task-tag";

const POLL_MS = 1000;
const MAX_SHOWN = 200_000;

function textOf(result: Answer<"GET /v1/tasks/{id}/result">["result"]): string {
  if ("content" in result && result.content) return result.content;
  if ("output" in result && result.output) return result.output;
  const data = "data" in result ? result.data : undefined;
  return JSON.stringify(data ?? result, null, 2);
}

function Result({ id }: { id: string }): ReactNode {
  const translate = useTranslations("tasks");
  const resource = useApi("GET /v1/tasks/{id}/result", { params: { id } });
  return (
    <Loaded resource={resource}>
      {({ result }) => {
        const text = textOf(result);
        return (
          <>
            <div className="row spread">
              <h3>{translate("result")}</h3>
              <CopyButton text={text} />
            </div>
            <pre className="shown-text" tabIndex={0}>
              {text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text}
            </pre>
          </>
        );
      }}
    </Loaded>
  );
}

export function TaskDialog({ id, onClose }: { id: string; onClose(): void }): ReactNode {
  const translate = useTranslations("tasks");
  const time = useTime("medium");
  const succeeds = useToastOnFailure();
  const failureText = useFailureText();
  const status = useApi("GET /v1/tasks/{id}/status", { params: { id }, pollMs: (task) => isOpen(task) && POLL_MS });
  return (
    <Dialog title={translate("one")} wide onClose={onClose}>
      <Loaded resource={status}>
        {(task) => (
          <>
            <div className="row wrap">
              <TaskTag task={task} />
              <code className="hint">{id}</code>
              {task.planId && (
                <Link href={`/plans/${id}`} prefetch={false}>
                  {translate("openRecord")}
                </Link>
              )}
              {task.scheduleId && task.status === "completed" && (
                <Link href={`/c/${id}`} prefetch={false}>
                  {translate("openChat")}
                </Link>
              )}
            </div>
            <p className="hint">
              {(["submittedAt", "completedAt", "estimatedCompletedAt"] as const)
                .flatMap((name) => (task[name] ? translate(name, { time: time(task[name]) }) : []))
                .join(" · ")}
            </p>
            {isOpen(task) && <progress aria-label={translate("progress")} max={100} value={task.progress} />}
            <Approvals task={task} onDecided={status.reload} />
            {task.error && <Notice kind="error">{failureText(task.error)}</Notice>}
            {task.status === "completed" && <Result id={id} />}
            {isOpen(task) && (
              <button
                className="button end"
                onClick={() => succeeds(callApi("DELETE /v1/tasks/{id}", { params: { id } }))}
              >
                {translate("cancel")}
              </button>
            )}
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
