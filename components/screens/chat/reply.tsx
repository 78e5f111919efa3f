import { ChevronRight } from "lucide-react";
import { useTranslations } from "next-intl";
import { Fragment, memo, type ReactNode, useState } from "react";
import { readStored } from "@/components/kit/browser/stored";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import { wordedPart } from "@/components/kit/browser/worded-part";
import { Markdown } from "@/components/kit/markdown/markdown";
import { READS_ALOUD } from "@/components/widgets/voice/stored-names";
import { viewOf } from "@/lib/base/message/message-view";
import type { AttachmentPart } from "@/lib/base/message/part";
import { isUnderWay } from "@/lib/base/message/parts";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { Attachments } from "./attachments";
import { EditedDocuments } from "./edited-documents";
import type { MessageActions } from "./message-actions";
import { MessageEditor } from "./message-editor";
import { ReplyFooter } from "./reply-footer";
import type { Edits } from "./use-edits";
import { useLiveParts } from "./use-live-parts";
import { useOpenSource } from "./use-open-source";

const ToolCard = wordedPart(async () => (await import("@/components/widgets/tools/tool-card")).default);
const WebActivity = wordedPart(async () => (await import("./web-activity")).WebActivity);
const SourceList = wordedPart(async () => (await import("./sources")).SourceList);
const WebSourceList = wordedPart(async () => (await import("./web-sources")).WebSourceList);
const ReplyImages = wordedPart(async () => (await import("./reply-images")).ReplyImages);
const ReadAloud = wordedPart(async () => (await import("@/components/widgets/voice/read-aloud")).ReadAloud);

interface Props {
  message: ThreadMessage;
  /** The reply ends the conversation, so it can be continued. */
  last: boolean;
  actions: MessageActions;
  edits: Edits;
  editing?: boolean;
  onQuote(text: string): void;
  /** Hides the buttons that would switch the branch, such as Retry. */
  locked: boolean;
  /** Opens the branch's summary. Only for the last reply. */
  onSummary?(): void;
}

export const Reply = memo(function Reply({ editing, ...props }: Props): ReactNode {
  const { message, actions, edits, locked } = props;
  const translate = useTranslations("message");
  const { parts, activity } = useLiveParts(message, actions.finish);
  const underWay = isUnderWay(message.status);
  const [isNew] = useState(underWay);
  const isHydrated = useHydrated();
  const [reading, setReading] = useState(
    () => isHydrated && message.status === "streaming" && readStored(READS_ALOUD) !== "",
  );
  const view = viewOf(parts);
  const { steps, sources, webSources, webSteps, attachments } = view;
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

  /** The steps of one call of the search tool or, without one, of the reply's other searches. */
  function webActivity(callId: string | undefined): ReactNode {
    const own = webSteps.filter((step) => step.callId === callId);
    return own.length > 0 && <WebActivity steps={own} underWay={underWay} isAnswered={Boolean(steps.at(-1)?.text)} />;
  }

  /** The pictures that one call of a tool made or, without one, those that the model made itself. */
  function images(callId: string | undefined): ReactNode {
    const own = attachments.filter((part) => isMadeImage(part) && part.callId === callId);
    return own.length > 0 && <ReplyImages parts={own} />;
  }

  if (editing && !locked)
    return (
      <article data-role="assistant" data-id={message.id} aria-busy={false} aria-label={translate("assistant")}>
        <MessageEditor
          messageId={message.id}
          text={view.text}
          edits={edits}
          label={translate("saveVersion")}
          hint={props.last ? undefined : translate("laterStay")}
          isLong
          onSave={(text) => actions.rewrite(message.id, text)}
        />
      </article>
    );
  return (
    <article data-role="assistant" data-id={message.id} aria-busy={streaming} aria-label={translate("assistant")}>
      {reasoning && (
        <Fold label={translate(thinking ? "thinking" : "reasoning")} active={thinking}>
          <Markdown text={reasoning} streaming={thinking} />
        </Fold>
      )}
      <Attachments attachments={attachments.filter((part) => !isMadeImage(part))} />
      {webActivity(undefined)}
      {steps.map(({ text, runs }, index) => (
        <Fragment key={index}>
          {(text || runs.length === 0) && (
            <Markdown
              key={`${sources.length} ${webSources.length}`}
              text={text}
              streaming={streaming && runs.length === 0}
              sources={sources.map(({ number }) => number)}
              links={webSources}
              onCite={cite}
            />
          )}
          {runs.map((run, place) => (
            <Fragment key={place}>
              {webActivity(run.id) || <ToolCard run={run} runId={message.runId} underWay={underWay} isNew={isNew} />}
              {images(run.id)}
            </Fragment>
          ))}
        </Fragment>
      ))}
      {images(undefined)}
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
      {!underWay && webSources.length > 0 && (
        <Fold label={translate("webSources", { count: webSources.length })}>
          <WebSourceList sources={webSources} />
        </Fold>
      )}
      <EditedDocuments parts={parts} />
      {!underWay && <ReplyFooter {...props} reading={reading} onRead={setReading} />}
      {reading && <ReadAloud text={view.text} isWhole={!underWay} onOver={() => setReading(false)} />}
    </article>
  );
});

const isMadeImage = ({ mediaType, fileId, data }: AttachmentPart): boolean =>
  Boolean(mediaType?.startsWith("image/") && (fileId ?? data));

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
