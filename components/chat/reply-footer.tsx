import { ChevronLeft, ChevronRight, Play, RotateCw } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { IconButton } from "@/components/controls/icon-button";
import { Notice } from "@/components/controls/notice";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { DEMO_MODEL } from "@/lib/providers/presets";
import { estimateTokens } from "@/lib/replies/estimate-tokens";
import { isTextual, toolCallsOf, visibleText } from "@/lib/replies/parts";
import { CopyButton } from "./copy-button";
import { useModelName } from "./model-name";
import type { ReplyActions } from "./use-chat-actions";

const MIN_TIMED_MS = 50;

export function ReplyFooter({
  message,
  last,
  actions,
}: {
  message: ThreadMessage;
  last: boolean;
  actions: ReplyActions;
}): ReactNode {
  const translate = useTranslations("message");
  const { id, status, outcome, versions, parts } = message;
  const [busy, setBusy] = useState(false);
  const text = visibleText(parts);
  const cutShort = status !== "complete" || outcome?.finishReason === "length";
  const silent = !text && toolCallsOf(parts).length === 0 && outcome?.finishReason === "stop";
  const note =
    status === "stopped" ? "stopped" : outcome?.finishReason === "length" ? "length" : silent ? "empty" : undefined;
  const version = versions.indexOf(id);

  const once = (work: () => Promise<unknown>) => (): void => {
    setBusy(true);
    void work().then(() => setBusy(false));
  };
  const toVersion = (target: string | undefined): { disabled: boolean; onClick(): void } => ({
    disabled: busy || !target,
    onClick: once(() => actions.select(target ?? id)),
  });

  return (
    <>
      {outcome?.error && <Notice kind="error">{outcome.error.message}</Notice>}
      {note && <Notice kind="info">{translate(note)}</Notice>}
      {outcome?.warnings.map(({ message }, index) => (
        <Notice key={index} kind="info">
          {message}
        </Notice>
      ))}
      <footer>
        {last && cutShort && text && (
          <button className="button" disabled={busy} onClick={once(() => actions.redo(id, "continue"))}>
            <Play />
            {translate("continue")}
          </button>
        )}
        {versions.length > 1 && (
          <>
            <IconButton icon={ChevronLeft} label={translate("previous")} {...toVersion(versions[version - 1])} />
            <span className="hint">{translate("version", { number: version + 1, count: versions.length })}</span>
            <IconButton icon={ChevronRight} label={translate("next")} {...toVersion(versions[version + 1])} />
          </>
        )}
        {text && <CopyButton text={text} />}
        <IconButton
          icon={RotateCw}
          label={translate("retry")}
          disabled={busy}
          onClick={once(() => actions.redo(id, "retry"))}
        />
        <Figures message={message} />
      </footer>
    </>
  );
}

function Figures({ message: { model, outcome, parts } }: { message: ThreadMessage }): ReactNode {
  const translate = useTranslations("message");
  const nameOf = useModelName();
  if (!model) return null;
  const { inputTokens = null, outputTokens = null } = outcome?.usage ?? {};
  const ownParts = parts.slice(parts.findLastIndex(({ type }) => type === "continued") + 1);
  // The demo is no language model, so it has no tokens.
  const count =
    model === DEMO_MODEL
      ? 0
      : (outputTokens ?? estimateTokens(ownParts.map((part) => (isTextual(part) ? part.text : "")).join("")));
  const { durationMs, firstTokenMs } = outcome ?? {};
  // A reply that came all at once is timed from its request.
  const ms =
    durationMs && (durationMs - (firstTokenMs ?? 0) >= MIN_TIMED_MS ? durationMs - (firstTokenMs ?? 0) : durationMs);
  const figures =
    count > 0
      ? [
          translate(outputTokens === null ? "estimatedTokens" : "tokens", { count }),
          ms && translate("speed", { speed: Number(((count * 1000) / ms).toPrecision(2)) }),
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
      {[nameOf(model), ...figures].filter(Boolean).join(" · ")}
    </span>
  );
}
