import { ChevronRight } from "lucide-react";
import { useTranslations } from "next-intl";
import { Fragment, lazy, memo, type ReactNode, Suspense, useState } from "react";
import { Markdown } from "@/components/kit/markdown/markdown";
import { viewOf } from "@/lib/base/message/message-view";
import { isUnderWay } from "@/lib/base/message/parts";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { Attachments } from "./attachments";
import type { MessageActions } from "./message-actions";
import { ReplyFooter } from "./reply-footer";
import { SourceList, useOpenSource } from "./sources";
import { useLiveParts } from "./use-live-parts";

// If the card's code cannot be fetched, render the reply without it.
const ToolCard = lazy(() => import("@/components/widgets/tools/tool-card").catch(() => ({ default: () => null })));

interface Props {
  message: ThreadMessage;
  /** The reply ends the conversation, so it can be continued. */
  last: boolean;
  actions: MessageActions | undefined;
  /** Hides the buttons that would switch the branch, such as Retry. */
  locked: boolean;
}

export const Reply = memo(function Reply({ message, last, actions, locked }: Props): ReactNode {
  const translate = useTranslations("message");
  const { parts, activity } = useLiveParts(message, actions?.finish);
  const underWay = isUnderWay(message.status);
  const view = viewOf(parts);
  const { steps, sources, attachments } = view;
  const reasoning = view.reasoning.trim();
  const openSource = useOpenSource();
  const cite = (number: number): void => openSource(sources.find((source) => source.number === number));
  const pendingCalls = steps.flatMap(({ runs }) => runs).filter(({ outcome }) => !outcome);
  const awaitsApproval = pendingCalls.some(({ held }) => held);
  const streaming = underWay && !awaitsApproval;
  const thinking = streaming && !steps.at(-1)?.text && pendingCalls.length === 0;
  const showsWaiting = thinking && (!reasoning || steps.length > 1);
  const { state = "writing", ahead = 0, percent = 0 } = activity ?? {};
  const activityText = streaming && state !== "writing" && translate(`activity.${state}`, { ahead, percent });
  return (
    <article data-role="assistant" data-id={message.id} aria-busy={streaming} aria-label={translate("assistant")}>
      {reasoning && (
        <Fold label={translate(thinking ? "thinking" : "reasoning")} active={thinking}>
          <Markdown text={reasoning} streaming={thinking} />
        </Fold>
      )}
      <Attachments attachments={attachments} />
      {steps.map(({ text, runs }, index) => (
        <Fragment key={index}>
          {(text || runs.length === 0) && (
            <Markdown
              key={sources.length}
              text={text}
              streaming={streaming && runs.length === 0}
              sources={sources.length}
              onCite={cite}
            />
          )}
          {runs.map((run, place) => (
            <Suspense key={place}>
              <ToolCard run={run} runId={message.runId} underWay={underWay} />
            </Suspense>
          ))}
        </Fragment>
      ))}
      {activityText ? (
        <p className="hint held-up" role="status">
          <span className="waiting" />
          {activityText}
        </p>
      ) : (
        showsWaiting && <div className="waiting" role="img" aria-label={translate("waiting")} />
      )}
      {!underWay && sources.length > 0 && (
        <Fold label={translate("sources", { count: sources.length })}>
          <SourceList sources={sources} />
        </Fold>
      )}
      {!underWay && <ReplyFooter message={message} last={last} actions={locked ? undefined : actions} />}
    </article>
  );
});

/** What is folded away is not rendered at all. */
function Fold({ label, active, children }: { label: string; active?: boolean; children: ReactNode }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <details className="fold" data-active={active} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {label}
        <ChevronRight />
      </summary>
      {open && <div>{children}</div>}
    </details>
  );
}
