import {
  Ellipsis,
  GitFork,
  Pencil,
  Play,
  RotateCw,
  ScanSearch,
  ScanText,
  TextQuote,
  ThumbsDown,
  ThumbsUp,
  Volume2,
} from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useRef } from "react";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { wordedPart } from "@/components/kit/browser/worded-part";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Menu } from "@/components/kit/controls/menu";
import { Notice } from "@/components/kit/controls/notice";
import { portableCopy } from "@/components/kit/markdown/copied-content";
import { useShell } from "@/components/kit/state/shell-context";
import { useModelPopup } from "@/components/widgets/models/model-picker";
import { viewOf } from "@/lib/base/message/message-view";
import type { Part } from "@/lib/base/message/part";
import { visibleText, webSourceLine } from "@/lib/base/message/parts";
import type { MessageActions, ShownMessage } from "./message-actions";
import { ReplyFigures } from "./reply-figures";
import type { Edits } from "./use-edits";
import { Versions } from "./versions";

const SignInButton = wordedPart(
  async () => (await import("@/components/widgets/connections/sign-in-button")).ServerSignInButton,
);

/** Why a reply is cut short or empty. `begun` says whether it has any text, tool call or file. */
function noteOf({ status, outcome }: ShownMessage, begun: boolean): "stopped" | "length" | "empty" | undefined {
  if (status === "stopped") return "stopped";
  const isExplained = outcome?.warnings.some(({ code }) => code === "REPLY_LOOPED" || code === "EMPTY_REPLY");
  if (isExplained) return undefined;
  if (outcome?.finishReason === "length") return "length";
  return !begun && outcome?.finishReason === "stop" ? "empty" : undefined;
}

function richTextOf(button: HTMLElement): string {
  const texts = button.closest("article")?.querySelectorAll(":scope > .markdown") ?? [];
  return portableCopy([...texts]).innerHTML;
}

/** The text of a reply that has web sources, followed by them, so that its numbers mean something elsewhere. */
function withPageList(parts: Part[]): string | undefined {
  if (!parts.some(({ type }) => type === "web_source")) return undefined;
  const { steps, webSources } = viewOf(parts);
  return `${steps.map(({ text }) => text).join("")}\n\n${webSources.map(webSourceLine).join("\n")}`;
}

interface Props {
  message: ShownMessage;
  last: boolean;
  actions: MessageActions;
  edits: Edits;
  /** Hides the buttons that would switch the branch. */
  locked: boolean;
  onQuote(text: string): void;
  /** Opens the branch's summary. Undefined if there is none. */
  onSummary?(): void;
}

export function ReplyFooter(props: Props & { reading: boolean; onRead(reading: boolean): void }): ReactNode {
  const { message, last, actions, locked, onSummary, reading, onRead } = props;
  const translate = useTranslations("message");
  const failureText = useFailureText();
  const { show } = useShell();
  const { status, outcome, parts } = message;
  const text = visibleText(parts);
  const begun = text !== "" || parts.some(({ type }) => type === "tool_call" || type === "attachment");
  const note = noteOf(message, begun);
  const isCutShort = status !== "complete" || outcome?.finishReason === "length";
  const continuable = last && begun && isCutShort;
  return (
    <>
      {outcome?.error && <Notice kind="error">{failureText(outcome.error)}</Notice>}
      {note && <Notice kind="info">{translate(note)}</Notice>}
      {outcome?.findings?.some(({ action }) => action === "masked") && (
        <Notice kind="info">{translate("masked")}</Notice>
      )}
      {outcome?.warnings.map((warning, index) => (
        <Notice key={index} kind="info">
          {failureText(warning)} {warning.signIn && <SignInButton server={warning.signIn} look="link" />}
          {warning.code === "HISTORY_TRIMMED" && last && onSummary && (
            <button className="link" onClick={onSummary}>
              {translate("openSummary")}
            </button>
          )}
        </Notice>
      ))}
      <footer>
        {text && <CopyButton text={withPageList(parts) ?? text} htmlOf={richTextOf} />}
        {text && (
          <IconButton
            icon={Volume2}
            label={translate("readAloud")}
            aria-pressed={reading}
            onClick={() => onRead(!reading)}
          />
        )}
        {begun && !message.edited && <Thumbs message={message} rate={actions.rate} />}
        {!message.edited && (
          <IconButton
            icon={ScanSearch}
            label={translate("inspect")}
            onClick={() =>
              show(import("@/components/widgets/inspector/inspector"), { run: message.record ?? message.runId })
            }
          />
        )}
        {!locked && <Branching {...props} text={text} continuable={continuable} />}
        <ReplyFigures message={message} />
      </footer>
    </>
  );
}

function Thumbs({ message: { id, rating }, rate }: { message: ShownMessage; rate: MessageActions["rate"] }): ReactNode {
  const translate = useTranslations("message");
  if (!rate) return null;
  return (["up", "down"] as const).map((thumb) => (
    <IconButton
      key={thumb}
      className="thumb"
      icon={thumb === "up" ? ThumbsUp : ThumbsDown}
      label={translate(`thumbs.${thumb}`)}
      aria-pressed={rating === thumb}
      onClick={() => rate(id, rating === thumb ? null : thumb)}
    />
  ));
}

function Branching(props: Props & { text: string; continuable: boolean }): ReactNode {
  const { message, actions, edits, text, continuable, onQuote } = props;
  const translate = useTranslations("message");
  const openModels = useModelPopup();
  const busy = useRef(false);
  const { id } = message;
  const { goOn, fork, extract } = actions;

  async function redo(start: () => Promise<boolean>): Promise<void> {
    if (busy.current) return;
    busy.current = true;
    await start();
    busy.current = false;
    rescueFocus();
  }

  return (
    <>
      <IconButton icon={RotateCw} label={translate("retry")} onClick={() => redo(() => actions.retry(id))} />
      <Menu
        icon={Ellipsis}
        label={translate("more")}
        items={[
          {
            label: translate("retryWith"),
            icon: RotateCw,
            onSelect: (anchor) => openModels(anchor, (model) => redo(() => actions.retry(id, model))),
          },
          { label: translate("editReply"), icon: Pencil, onSelect: () => edits.open(id) },
          ...(text ? [{ label: translate("quote"), icon: TextQuote, onSelect: () => onQuote(text) }] : []),
          ...(fork ? [{ label: translate("fork"), icon: GitFork, onSelect: () => fork(id) }] : []),
          ...(extract ? [{ label: translate("extract"), icon: ScanText, onSelect: () => extract(id) }] : []),
        ]}
      />
      <Versions message={message} actions={actions} />
      {continuable && goOn && (
        <button className="button" onClick={() => redo(() => goOn(id))}>
          <Play />
          {translate("continue")}
        </button>
      )}
    </>
  );
}
