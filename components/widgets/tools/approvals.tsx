import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { SignInRequest } from "@/components/widgets/connections/sign-in-request";
import type { Task } from "@/lib/features/tasks/task-status";
import { CallRequest } from "./call-request";
import { revealed, useCallWords } from "./call-words";
import "@/components/kit/controls/forms.css";

/**
 * The tool calls that a task needs approved. `onDecided` is called after each decision is sent, even if that failed,
 * and should refetch the task: callApi refreshes only /v1/runs.
 */
export function Approvals({ task, onDecided }: { task: Task; onDecided(): void }): ReactNode {
  return task.approvals.map((call) => <Approval key={call.runId + call.id} call={call} onDecided={onDecided} />);
}

function Approval({ call, onDecided }: { call: Task["approvals"][number]; onDecided(): void }): ReactNode {
  const translate = useTranslations("call");
  const succeeds = useToastOnFailure();
  const wish = revealed(useCallWords(call).wish);
  const question = call.signIn ? translate("signInTo", { server: call.signIn }) : translate("question", { wish });
  const decide = (approved: boolean): Promise<void> =>
    succeeds(
      callApi("POST /v1/runs/{id}/approvals", { params: { id: call.runId }, body: { toolCallId: call.id, approved } }),
    ).then(onDecided);
  return (
    <div className="entry asking" role="group" aria-label={question}>
      <strong dir="auto">{question}</strong>
      <CallRequest call={call} />
      {call.signIn ? (
        <SignInRequest server={call.signIn} onSkip={() => decide(false)} />
      ) : (
        <div className="row">
          <button className="button primary" onClick={() => decide(true)}>
            {translate("approve")}
          </button>
          <button className="button" onClick={() => decide(false)}>
            {translate("refuse")}
          </button>
        </div>
      )}
    </div>
  );
}
