import { Ellipsis, GitFork, Play, RotateCw, ScanSearch, ScanText } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useRef } from "react";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { useDollars } from "@/components/kit/browser/use-dollars";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Menu } from "@/components/kit/controls/menu";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { useModelName } from "@/components/widgets/models/model-name";
import { useModelPopup } from "@/components/widgets/models/model-picker";
import { isTextual, toolCallsOf, visibleText } from "@/lib/base/message/parts";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { DEMO_MODEL } from "@/lib/models/providers/presets";
import type { MessageActions, ShownMessage } from "./message-actions";
import { Versions } from "./versions";

const MIN_TIMED_MS = 50;

/** Why a reply is cut short or empty. `begun` says whether it has any text, tool call or file. */
function noteOf({ status, outcome }: ShownMessage, begun: boolean): "stopped" | "length" | "empty" | undefined {
  if (status === "stopped") return "stopped";
  const isExplained = outcome?.warnings.some(({ code }) => code === "REPLY_LOOPED" || code === "EMPTY_REPLY");
  if (isExplained) return undefined;
  if (outcome?.finishReason === "length") return "length";
  return !begun && outcome?.finishReason === "stop" ? "empty" : undefined;
}

export function ReplyFooter({
  message,
  last,
  actions,
  onSummary,
}: {
  message: ShownMessage;
  last: boolean;
  actions: MessageActions | undefined;
  /** Opens the branch's summary. Undefined if there is none. */
  onSummary?(): void;
}): ReactNode {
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
          {failureText(warning)}{" "}
          {warning.code === "HISTORY_TRIMMED" && last && onSummary && (
            <button className="link" onClick={onSummary}>
              {translate("openSummary")}
            </button>
          )}
        </Notice>
      ))}
      <footer>
        {text && <CopyButton text={text} />}
        <IconButton
          icon={ScanSearch}
          label={translate("inspect")}
          onClick={() =>
            show(import("@/components/widgets/inspector/inspector"), { run: message.record ?? message.runId })
          }
        />
        {actions && <Branching message={message} continuable={continuable} actions={actions} />}
        <Figures message={message} />
      </footer>
    </>
  );
}

function Branching({
  message,
  continuable,
  actions,
}: {
  message: ThreadMessage;
  continuable: boolean;
  actions: MessageActions;
}): ReactNode {
  const translate = useTranslations("message");
  const openModels = useModelPopup();
  const busy = useRef(false);
  async function redo(how: "retry" | "continue", model?: string): Promise<void> {
    if (busy.current) return;
    busy.current = true;
    await actions.redo(message.id, how, model);
    busy.current = false;
    rescueFocus();
  }
  return (
    <>
      <IconButton icon={RotateCw} label={translate("retry")} onClick={() => redo("retry")} />
      <Menu
        icon={Ellipsis}
        label={translate("more")}
        items={[
          {
            label: translate("retryWith"),
            icon: RotateCw,
            onSelect: (anchor) => openModels(anchor, (model) => redo("retry", model)),
          },
          { label: translate("fork"), icon: GitFork, onSelect: () => actions.fork(message.id) },
          { label: translate("extract"), icon: ScanText, onSelect: () => actions.extract(message.id) },
        ]}
      />
      <Versions message={message} actions={actions} />
      {continuable && (
        <button className="button" onClick={() => redo("continue")}>
          <Play />
          {translate("continue")}
        </button>
      )}
    </>
  );
}

function Figures({ message: { model, outcome, parts } }: { message: ThreadMessage }): ReactNode {
  const translate = useTranslations("message");
  const nameOf = useModelName();
  const dollars = useDollars();
  if (!model) return null;
  const { inputTokens = null, outputTokens = null, estimatedCostUsd: cost } = outcome?.usage ?? {};
  const ownParts = parts.slice(parts.findLastIndex(({ type }) => type === "continued") + 1);
  // The demo is no language model, so it has no tokens.
  const count =
    model === DEMO_MODEL || !outcome
      ? 0
      : (outputTokens ?? estimateTokens(ownParts.map((part) => (isTextual(part) ? part.text : "")).join("")));
  const { durationMs, firstTokenMs } = outcome ?? {};
  const streamingMs = (durationMs ?? 0) - (firstTokenMs ?? 0);
  // A reply that came all at once is timed from its request, not from its first token.
  const ms = durationMs && (streamingMs >= MIN_TIMED_MS ? streamingMs : durationMs);
  const figures =
    count > 0
      ? [
          translate(outputTokens === null ? "estimatedTokens" : "tokens", { count }),
          // No speed for a reply with tool calls, whose duration includes the tools' time.
          ms &&
            toolCallsOf(ownParts).length === 0 &&
            translate("speed", { speed: Number(((count * 1000) / ms).toPrecision(2)) }),
        ]
      : [];
  return (
    <span
      className="figures hint"
      title={
        inputTokens !== null && outputTokens !== null
          ? translate("usage", { input: inputTokens, output: outputTokens })
          : undefined
      }
    >
      {[nameOf(model), ...figures, cost && dollars(cost)].filter(Boolean).join(" · ")}
    </span>
  );
}
