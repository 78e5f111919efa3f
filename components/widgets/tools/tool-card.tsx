import { Ban, ChevronRight, CircleAlert, LoaderCircle, ShieldQuestionMark, Wrench } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { decideOnCall } from "@/app/actions/tools";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { useAttempt } from "@/components/kit/state/use-attempt";
import type { ShownRun } from "@/lib/base/message/message-view";
import { CalledPlan } from "./called-plan";
import { askToNotify } from "./notifications";
import { Json, OutcomeView } from "./outcome-view";
import "./tools.css";

interface Props {
  run: ShownRun;
  runId: string | null;
  underWay: boolean;
}

const icons = {
  asking: ShieldQuestionMark,
  running: LoaderCircle,
  queued: Wrench,
  done: Wrench,
  unanswered: Wrench,
  failed: CircleAlert,
  refused: Ban,
};

function stateOf({ outcome, asked, approved, held }: ShownRun, underWay: boolean): keyof typeof icons {
  if (approved === false) return "refused";
  if (outcome) return outcome.error === undefined ? "done" : asked && !approved ? "refused" : "failed";
  if (!underWay) return "unanswered";
  return asked && !approved ? "asking" : held ? "queued" : "running";
}

export default function ToolCard({ run, runId, underWay }: Props): ReactNode {
  const translate = useTranslations("call");
  const [opened, setOpened] = useState<boolean>();
  const { name, outcome } = run;
  const state = stateOf(run, underWay);
  const Icon = icons[state];
  const ms = outcome?.durationMs;
  const open = state === "asking" || (opened ?? Boolean(outcome?.images?.length));
  return (
    <div className="tool-card" role="group" aria-label={name || translate("result")} data-state={state}>
      <button aria-expanded={open} disabled={state === "asking"} onClick={() => setOpened(!open)}>
        <Icon />
        <strong className="truncated">{name || translate("result")}</strong>
        <span className="hint">
          {[
            state !== "done" && translate(state),
            ms !== undefined &&
              (ms < 1000 ? translate("ms", { ms }) : translate("seconds", { seconds: Math.round(ms / 100) / 10 })),
          ]
            .filter(Boolean)
            .join(" · ")}
        </span>
        <ChevronRight />
      </button>
      {open && (
        <div>
          {name && <Json label={translate("arguments")} value={run.arguments} whole={state === "asking"} />}
          {outcome && <OutcomeView outcome={outcome} />}
          {state === "asking" && runId && <Decision run={run} runId={runId} />}{" "}
        </div>
      )}
      {runId && (open || state === "running") && state !== "asking" && (
        <CalledPlan runId={runId} callId={run.id} running={state === "running"} />
      )}
    </div>
  );
}

function Decision({ run: { id, name }, runId }: { run: ShownRun; runId: string }): ReactNode {
  const translate = useTranslations("call");
  const succeeds = useAttempt();
  const [busy, setBusy] = useState(false);
  async function decide(approved: boolean, alwaysAllow?: string): Promise<void> {
    if (busy) return;
    setBusy(true);
    if (approved && name === "set_reminder") void askToNotify();
    setBusy(await succeeds(decideOnCall({ runId, toolCallId: id, approved, alwaysAllow })));
    rescueFocus();
  }
  return (
    <footer>
      <span className="unseen" role="alert">
        {translate("asks", { name })}
      </span>
      <button className="button primary" aria-disabled={busy} onClick={() => decide(true)}>
        {translate("approve")}
      </button>
      <button className="button" aria-disabled={busy} onClick={() => decide(true, name)}>
        {translate("always")}
      </button>
      <button className="button" aria-disabled={busy} onClick={() => decide(false)}>
        {translate("refuse")}
      </button>
    </footer>
  );
}
