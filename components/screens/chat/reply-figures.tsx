import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useDollars } from "@/components/kit/browser/use-dollars";
import { useModelName } from "@/components/widgets/models/model-name";
import { isTextual, toolCallsOf } from "@/lib/base/message/parts";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { DEMO_MODEL } from "@/lib/models/providers/model-id";

const MIN_TIMED_MS = 50;

/** Who wrote a reply, how fast, and at what cost. */
export function ReplyFigures({ message: { model, outcome, parts, edited } }: { message: ThreadMessage }): ReactNode {
  const translate = useTranslations("message");
  const nameOf = useModelName();
  const dollars = useDollars();
  if (edited) return <span className="figures hint">{translate("edited")}</span>;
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
