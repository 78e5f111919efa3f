import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { useDollars } from "@/components/kit/browser/use-dollars";

/** What a conversation has cost so far. Nothing is shown for one whose models are free or have no price. */
export function ChatCost({ id, rereadOn }: { id: string; rereadOn: unknown }): ReactNode {
  const translate = useTranslations("chat");
  const dollars = useDollars();
  const usage = useApi("GET /v1/conversations/{id}/usage", { params: { id }, rereadOn }).value;
  if (!usage?.costUsd) return null;
  const { costUsd, unpricedRequests, inputTokens: input, cachedInputTokens: cached, outputTokens: output } = usage;
  return (
    <p className="hint chat-cost" title={translate("costDetails", { input, cached, output })}>
      {translate(unpricedRequests > 0 ? "costAtLeast" : "cost", { cost: dollars(costUsd) })}
    </p>
  );
}
