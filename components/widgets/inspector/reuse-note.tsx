import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Reuse, WindowUse } from "@/lib/base/domain/request-record";
import type { Usage } from "@/lib/base/message/outcome";

// Providers cache only a prompt of about this length or more.
const LEAST_CACHED_TOKENS = 2048;

/** How much of the prompt the provider did not have to read again, and what stood in the way. */
export function ReuseNote({ reuse, window, usage }: { reuse?: Reuse; window: WindowUse; usage: Usage }): ReactNode {
  const translate = useTranslations("inspector.reuse");
  const { inputTokens, cachedInputTokens: cached = null } = usage;
  const estimated = window.system + window.tools + window.history + window.newest;
  const sentences: string[] = [];
  if (cached !== null && inputTokens) sentences.push(translate("cached", { cached, share: cached / inputTokens }));
  else if (reuse?.sharedTokens)
    sentences.push(translate("shared", { share: Math.min(1, reuse.sharedTokens / estimated) }));
  if (reuse) sentences.push(translate(`brokenBy.${reuse.brokenBy ?? "nothing"}`));
  if (reuse?.sharedTokens && cached === 0)
    sentences.push(translate(reuse.sharedTokens < LEAST_CACHED_TOKENS ? "tooShort" : "expired"));
  return sentences.length > 0 && <p className="hint reuse">{sentences.join(" ")}</p>;
}
