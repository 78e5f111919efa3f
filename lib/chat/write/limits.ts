import type { Cut } from "@/lib/base/message/prompt-state";
import type { Limits } from "@/lib/models/prompts/fit-request";
import type { Writing } from "./writing";

type Situation = Pick<Writing, "resolved" | "history" | "progress">;

/** The smallest of the model's window, the persona's, and what the provider has been found to take. */
export function windowTokensOf({ resolved, history, progress }: Situation): number {
  const { model, config } = resolved;
  if (config.keepsHistory && history.sent) return history.sent.windowTokens;
  // A cut that a window of messages made is never held.
  if (config.window?.messages) return 0;
  return Math.min(model.contextSize, config.window?.tokens ?? Infinity, progress.tokens ?? Infinity);
}

/** The cut to hold. Undefined at the start of a call that belongs to no conversation. */
function heldCut(situation: Situation): Cut | undefined {
  const { history, progress } = situation;
  const ownCut = progress.cut ?? progress.sent;
  if (ownCut || !history.conversationId) return ownCut;
  const { sent, summary } = history;
  const isHeld = sent && sent.windowTokens >= windowTokensOf(situation);
  const leftOut = isHeld ? sent.leftOut : 0;
  // A new summary brings the next cut forward, but not one that has skipped messages which are still sent.
  const mayBringCut = isHeld && (summary?.skipped?.to ?? 0) <= leftOut;
  return { leftOut, summarized: mayBringCut ? sent.summarized : (summary?.messages ?? 0) };
}

/** What the reply's next request must fit into, given all that has been learned from the provider. */
export function limitsOf(situation: Situation): Limits {
  const { resolved, history, progress } = situation;
  const { model, config } = resolved;
  const tokens = progress.tokens ? Math.min(progress.tokens, config.window?.tokens ?? Infinity) : config.window?.tokens;
  const cut = heldCut(situation);
  return {
    model: { ...model, tokenScale: progress.tokenScale ?? model.tokenScale },
    window: { ...config.window, tokens },
    unread: history.unread,
    holding: cut && { leftOut: cut.leftOut, summarized: cut.summarized, summarizedNow: history.summary?.messages ?? 0 },
    mustHold: config.keepsHistory,
  };
}

/** The window in estimated tokens, whatever the persona's limit on messages. */
export function roomInWindow(situation: Situation): number {
  const { model, window } = limitsOf(situation);
  return Math.min(model.contextSize, window?.tokens ?? Infinity) / (model.tokenScale ?? 1);
}
