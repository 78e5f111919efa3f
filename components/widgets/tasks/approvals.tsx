import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { Task } from "@/lib/features/tasks/task-status";
import "@/components/kit/controls/forms.css";

/**
 * The tool calls that a task needs approved. `onDecided` is called after each decision is sent, even if that failed,
 * and should refetch the task: callApi refreshes only /v1/runs.
 */
export function Approvals({ task, onDecided }: { task: Task; onDecided(): void }): ReactNode {
  const translate = useTranslations("call");
  const succeeds = useToastOnFailure();
  return task.approvals.map(({ runId, id, name, arguments: values }) => {
    const decide = (approved: boolean): Promise<void> =>
      succeeds(
        callApi("POST /v1/runs/{id}/approvals", { params: { id: runId }, body: { toolCallId: id, approved } }),
      ).then(onDecided);
    return (
      <div key={runId + id} className="entry asking" role="group" aria-label={translate("wantsTo", { name })}>
        <strong>{translate("wantsTo", { name })}</strong>
        <pre className="shown-text">{JSON.stringify(values, null, 2)}</pre>
        <div className="row">
          <button className="button primary" onClick={() => decide(true)}>
            {translate("approve")}
          </button>
          <button className="button" onClick={() => decide(false)}>
            {translate("refuse")}
          </button>
        </div>
      </div>
    );
  });
}
