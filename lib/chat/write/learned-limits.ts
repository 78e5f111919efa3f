import { slot } from "@/lib/base/process/slot";

const MAX_REMEMBERED = 10_000;
const KEEP_MS = 3_600_000;
// A provider that has refused one prompt counts more tokens than Parlor's estimate, or has a smaller window.
const SHARE_OF_SENT = 0.5;
const SHARE_OF_STATED = 0.6;

const limitsSlot = slot<Map<string, { tokens: number; until: number }>>("limits learned from providers");

/** The tokens of messages to try with after a refusal, by the window that it states, else by what was sent. */
export function tokensAfterRefusal(refusal: string, sentTokens: number, otherTokens: number): number {
  const stated = /(?:maximum context length is|context size \(|n_ctx\D{1,3}|tokens > |allowed \()\s*(\d{3,9})/i.exec(
    refusal,
  )?.[1];
  return Math.floor(Math.min(sentTokens * SHARE_OF_SENT, Number(stated ?? Infinity) * SHARE_OF_STATED - otherTokens));
}

/** So that the conversation's next turns need no refusal first. Another instance finds it out for itself. */
export function rememberLimit(conversationId: string, model: string, tokens: number): void {
  const limits = limitsSlot.find() ?? new Map<string, { tokens: number; until: number }>();
  if (limits.size >= MAX_REMEMBERED) limits.clear();
  limitsSlot.set(limits.set(`${conversationId} ${model}`, { tokens, until: Date.now() + KEEP_MS }));
}

export function learnedLimit(conversationId: string, model: string): number | undefined {
  const { tokens, until = 0 } = limitsSlot.find()?.get(`${conversationId} ${model}`) ?? {};
  return until > Date.now() ? tokens : undefined;
}
