import { slot } from "@/lib/base/process/slot";

const MAX_REMEMBERED = 10_000;
const KEEP_MS = 3_600_000;
// A provider that refuses a prompt counts more tokens than Parlor estimates, or has a smaller window. So retry with
// only a share of what was sent, or of the window that the refusal states.
const SHARE_OF_SENT = 0.5;
const SHARE_OF_STATED = 0.6;

const STATED_LIMIT =
  /(?:maximum (?:context|prompt) length is|context size \(|n_ctx\D{1,3}|tokens > |allowed \(|: limit|limit of|must be <=)\s*(\d{3,9})/i;

const limitsSlot = slot<Map<string, { tokens: number; until: number }>>("limits learned from providers");

/**
 * The token budget for messages after a "too long" refusal: the lower of the budgets derived from what was sent and
 * from any window size in the refusal's text.
 */
export function tokensAfterRefusal(refusal: string, sentTokens: number, otherTokens: number): number {
  const stated = STATED_LIMIT.exec(refusal)?.[1];
  return Math.floor(Math.min(sentTokens * SHARE_OF_SENT, Number(stated ?? Infinity) * SHARE_OF_STATED - otherTokens));
}

/** Remembers a limit, so that the conversation's next turns fit at the first try. Each instance keeps its own. */
export function rememberLimit(conversationId: string, model: string, tokens: number): void {
  const limits = limitsSlot.find() ?? new Map<string, { tokens: number; until: number }>();
  if (limits.size >= MAX_REMEMBERED) limits.clear();
  limitsSlot.set(limits.set(`${conversationId} ${model}`, { tokens, until: Date.now() + KEEP_MS }));
}

export function learnedLimit(conversationId: string, model: string): number | undefined {
  const { tokens, until = 0 } = limitsSlot.find()?.get(`${conversationId} ${model}`) ?? {};
  return until > Date.now() ? tokens : undefined;
}
