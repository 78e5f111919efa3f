import { Ban, ChevronRight, CircleAlert, LoaderCircle, ShieldQuestionMark, Wrench } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { decideOnCall } from "@/app/actions/tools";
import { callAction } from "@/components/kit/api/call-action";
import { useServerText } from "@/components/kit/api/use-server-text";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { SignInRequest } from "@/components/widgets/connections/sign-in-request";
import { DocumentLink } from "@/components/widgets/documents/document-link";
import { chartOf, isQuery } from "@/lib/base/drawings/query-chart";
import { readReference } from "@/lib/base/message/blob-reference";
import type { ShownRun } from "@/lib/base/message/message-view";
import { CallDetails } from "./call-details";
import { CallRequest } from "./call-request";
import { revealed, useCallWords } from "./call-words";
import { CalledPlan } from "./called-plan";
import { askToNotify } from "./notifications";
import { SavedFact } from "./saved-fact";
import { firstName, isImageTool, useToolName } from "./tool-names";
import "./tools.css";

interface Props {
  /** The tool call, with its outcome once it has one. */
  run: ShownRun;
  /** The id of the reply's run. Null if no run is stored, as in a temporary chat. */
  runId: string | null;
  /** Whether the reply is still being written. */
  underWay: boolean;
  /** Whether the reply has been written while this page was open. */
  isNew?: boolean;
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
  const lacksApproval = asked && !approved;
  if (outcome) {
    if (outcome.error === undefined) return "done";
    return lacksApproval ? "refused" : "failed";
  }
  if (!underWay) return "unanswered";
  if (lacksApproval) return "asking";
  return held ? "queued" : "running";
}

function writtenDocument({ name, outcome }: ShownRun): string | undefined {
  const written = (outcome?.result as { name?: unknown } | null | undefined)?.name;
  return /^(write|edit)_document$/.test(firstName(name)) && typeof written === "string" ? written : undefined;
}

export default function ToolCard({ run, runId, underWay, isNew = false }: Props): ReactNode {
  const translate = useTranslations("call");
  const [opened, setOpened] = useState<boolean>();
  const { name, outcome } = run;
  const state = stateOf(run, underWay);
  const Icon = icons[state];
  const nameOf = useToolName();
  const serverText = useServerText();
  const documentName = writtenDocument(run);
  const { wish, done } = useCallWords(documentName ? { name, arguments: { name: documentName } } : run);
  // A long result is fetched only for its chart, or on a click.
  const showsRows = isQuery(run) && state === "done" && Boolean(chartOf(run) ?? !readReference(outcome?.result));
  const open = opened ?? (showsRows || Boolean(outcome?.images?.length));
  const pictureFault = !open && isImageTool(name) && state === "failed" && outcome?.error;
  const label = name ? nameOf(name) : translate("result");

  if (state === "asking")
    return (
      <div className="tool-card" role="group" aria-label={label} data-state={state}>
        <header role="alert">
          <Icon />
          <strong dir="auto">
            {run.signIn
              ? translate("signInTo", { server: run.signIn })
              : translate("question", { wish: revealed(wish) })}
          </strong>
        </header>
        <div>
          {run.signIn ? (
            <p className="hint" dir="auto">
              {translate("thenGoesOn", { wish: revealed(wish) })}
            </p>
          ) : (
            <CallRequest call={run} />
          )}
          {runId && <Decision key={run.signIn} run={run} runId={runId} />}
        </div>
      </div>
    );

  const sentence = state === "done" ? done : wish;
  return (
    <div className="tool-card" role="group" aria-label={label} data-state={state}>
      <header>
        <button aria-expanded={open} onClick={() => setOpened(!open)}>
          <Icon />
          <span className="sentence" dir="auto">
            {name ? sentence : label}
          </span>
          {state !== "done" && <span className="hint">{translate(state)}</span>}
          <ChevronRight />
        </button>
        {name === "remember" && state === "done" && runId && <SavedFact result={outcome?.result} />}
        {documentName && <DocumentLink name={documentName} isNew={isNew} />}
      </header>
      {open && (
        <div>
          <CallDetails run={run} />
          {outcome?.durationMs !== undefined && <Duration ms={outcome.durationMs} />}
        </div>
      )}
      {pictureFault && <div className="hint">{serverText(pictureFault)}</div>}
      {state === "running" && isImageTool(name) && (
        <div>
          <div
            className="picture-placeholder"
            role="img"
            aria-label={translate("drawing")}
            data-shape={run.arguments.shape}
          />
        </div>
      )}
      {runId && (open || state === "running") && (
        <CalledPlan runId={runId} callId={run.id} running={state === "running"} />
      )}
    </div>
  );
}

function Duration({ ms }: { ms: number }): ReactNode {
  const translate = useTranslations("call");
  const text = ms < 1000 ? translate("ms", { ms }) : translate("seconds", { seconds: Math.round(ms / 100) / 10 });
  return <p className="hint">{text}</p>;
}

function Decision({ run: { id, name, signIn }, runId }: { run: ShownRun; runId: string }): ReactNode {
  const translate = useTranslations("call");
  const succeeds = useToastOnFailure();
  const [busy, setBusy] = useState(false);
  async function decide(approved: boolean, alwaysAllow?: string): Promise<void> {
    if (busy) return;
    setBusy(true);
    if (approved && name === "set_reminder") void askToNotify();
    const decided = await succeeds(callAction(decideOnCall, { runId, toolCallId: id, approved, alwaysAllow }));
    // After a success the buttons stay disabled, until the reply's next update removes them.
    setBusy(decided);
    rescueFocus();
  }
  if (signIn) return <SignInRequest server={signIn} onSkip={() => decide(false)} />;
  return (
    <footer>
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
