"use client";

import { Download, Pencil, RotateCw } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useTime } from "@/components/kit/browser/use-time";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import { Markdown } from "@/components/kit/markdown/markdown";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { TopBar } from "@/components/widgets/page/top-bar";
import { Approvals } from "@/components/widgets/tools/approvals";
import { isOpen, TaskTag } from "@/components/widgets/tasks/task-tag";
import type { PlanRecord } from "@/lib/features/plans/record-schema";
import type { Task } from "@/lib/features/tasks/task-status";
import { Timeline } from "./timeline";
import "@/components/kit/controls/forms.css";
import "@/components/widgets/page/settings.css";
import "./plans.css";

const POLL_MS = 700;

function Heading({ record, task }: { record: PlanRecord; task: Task }): ReactNode {
  const translate = useTranslations();
  const time = useTime();
  const succeeds = useToastOnFailure();
  const router = useRouter();
  const { id, planId, version, parentId, retryOf, retriedAs, call } = record;
  const endedEarly = task.status === "failed" || task.status === "cancelled";
  const canRetry = endedEarly && !call && !retriedAs;
  const plan = useApi("GET /v1/plans/{id}", { params: { id: planId }, enabled: canRetry }).value;
  const newerVersion = plan && plan.version > version ? plan.version : undefined;
  async function retry(latest: boolean): Promise<void> {
    const answer = callApi("POST /v1/tasks/{id}/retry", { params: { id }, query: { latest } });
    if (await succeeds(answer)) router.push(`/plans/${(await answer).value?.taskId}`);
  }
  return (
    <header>
      <div className="row wrap">
        <TaskTag task={task} />
        <span className="hint">
          {translate("library.version", { version })} · {time(task.submittedAt)}
        </span>
        {parentId && (
          <Link href={`/plans/${parentId}`} prefetch={false}>
            {translate("plans.caller")}
          </Link>
        )}
        {retryOf && (
          <Link href={`/plans/${retryOf}`} prefetch={false}>
            {translate("plans.earlier")}
          </Link>
        )}
        {retriedAs && (
          <Link href={`/plans/${retriedAs}`} prefetch={false}>
            {translate("plans.later")}
          </Link>
        )}
      </div>
      <div className="row wrap">
        {isOpen(task) && (
          <button className="button" onClick={() => succeeds(callApi("DELETE /v1/tasks/{id}", { params: { id } }))}>
            {translate("app.cancel")}
          </button>
        )}
        {canRetry && newerVersion && (
          <button className="button primary" title={translate("plans.retryNewerHint")} onClick={() => retry(true)}>
            <RotateCw />
            {translate("plans.retryNewer", { version: newerVersion })}
          </button>
        )}
        {canRetry && (
          <button className={newerVersion ? "button" : "button primary"} onClick={() => retry(false)}>
            <RotateCw />
            {newerVersion ? translate("plans.retrySame", { version }) : translate("plans.retry")}
          </button>
        )}
        {canRetry && plan?.mine && (
          <Link className="button" href={`/plans/edit?plan=${planId}`} prefetch={false}>
            <Pencil />
            {translate("plans.edit")}
          </Link>
        )}
        <a className="button" href={`/api/v1/tasks/${id}/export`} download>
          <Download />
          JSON
        </a>
      </div>
    </header>
  );
}

function Output({ record: { status, steps } }: { record: PlanRecord }): ReactNode {
  const translate = useTranslations("tasks");
  const output = steps.at(-1)?.output;
  if (status !== "completed" || !output) return null;
  return (
    <section aria-label={translate("result")}>
      <header>
        <h2>{translate("result")}</h2>
        <CopyButton text={output} />
      </header>
      {/^[[{][^]*[\]}]$/.test(output) ? (
        <pre className="shown-text">{output}</pre>
      ) : (
        <Markdown text={output} streaming={false} />
      )}
    </section>
  );
}

export function RecordPage({ id }: { id: string }): ReactNode {
  const translate = useTranslations("plans");
  const failureText = useFailureText();
  const status = useApi("GET /v1/tasks/{id}/status", { params: { id }, pollMs: (task) => isOpen(task) && POLL_MS });
  const resource = useApi("GET /v1/tasks/{id}/record", {
    params: { id },
    pollMs: (record) => isOpen(record) && POLL_MS,
  });
  const task = status.value;
  const title = resource.value?.name;
  const reload = (): void => [status, resource].forEach((each) => each.reload());
  return (
    <>
      <TopBar title={title}>
        <Link className="crumb" href="/plans?tab=runs" prefetch={false}>
          {translate("runs")}
        </Link>
        <h1 className="page-title truncated">{title}</h1>
      </TopBar>
      <div className="settings record">
        <section>
          <Loaded resource={resource}>
            {(record) => (
              <>
                {task && <Heading record={record} task={task} />}
                {task && <Approvals task={task} onDecided={reload} />}
                {record.error && <Notice kind="error">{failureText(record.error)}</Notice>}
                <Timeline record={record} />
              </>
            )}
          </Loaded>
        </section>
        {resource.value && <Output record={resource.value} />}
      </div>
    </>
  );
}
