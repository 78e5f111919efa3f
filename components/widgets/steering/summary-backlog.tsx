import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useDollars } from "@/components/kit/browser/use-dollars";
import { Notice } from "@/components/kit/controls/notice";
import { useModelName } from "@/components/widgets/models/model-name";
import type { Failure } from "@/lib/base/message/outcome";

const POLL_MS = 1000;

/** Offers to summarize the old messages that a summary skipped, and says what that would cost. */
export function SummaryBacklog({ conversationId }: { conversationId: string }): ReactNode {
  const translate = useTranslations("summary.backlog");
  const failureText = useFailureText();
  const dollars = useDollars();
  const nameOf = useModelName();
  const [refusal, setRefusal] = useState<Failure>();
  const params = { id: conversationId };
  const { value: backlog, failure = refusal } = useApi("GET /v1/conversations/{id}/summary/backlog", {
    params,
    pollMs: ({ status }) => status === "running" && POLL_MS,
  });
  if (!backlog?.messages) return failure && <Notice kind="error">{failureText(failure)}</Notice>;

  const { messages, calls, estimatedTokens: tokens, estimatedCostUsd: cost, status, progress } = backlog;
  const isRunning = status === "running";
  const model = nameOf(backlog.model ?? "");
  async function toggle(): Promise<void> {
    const method = isRunning ? "DELETE" : "POST";
    setRefusal((await callApi(`${method} /v1/conversations/{id}/summary/backlog`, { params })).failure);
  }
  return (
    <section className="stack">
      <Notice kind="info">
        {isRunning ? translate("running", { messages }) : translate("offer", { messages, model, calls, tokens })}{" "}
        {!isRunning && (cost === null ? translate("unpriced") : cost > 0 && translate("cost", { cost: dollars(cost) }))}
      </Notice>
      {isRunning && <progress max={100} value={progress} aria-label={translate("start")} />}
      {status === "failed" && <Notice kind="error">{translate("failed")}</Notice>}
      {failure && <Notice kind="error">{failureText(failure)}</Notice>}
      <button type="button" className="button add" onClick={toggle}>
        {translate(isRunning ? "stop" : "start")}
      </button>
    </section>
  );
}
