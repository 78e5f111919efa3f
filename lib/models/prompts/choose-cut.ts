import type { Cut } from "@/lib/base/message/prompt-state";

/** A message as the cut sees it. */
export interface Sized {
  tokens: number;
  /** Whether the history may begin with it. */
  canBegin: boolean;
}

/** What a stored conversation knows about its last cut, counted in the messages that are given. */
export interface Holding extends Cut {
  /** How many messages the newest summary covers. */
  summarizedNow: number;
}

// The shares of the room that the history keeps after a cut.
const KEPT_WITH_SUMMARY = 0.25;
const KEPT_WITHOUT = 0.5;

/** The earliest message from which the history up to `end` fits into `room`, or else `end`. */
export function earliestFitting(history: Sized[], room: number, end = history.length): number {
  let first = end;
  let tokens = 0;
  for (let index = end - 1; index >= 0; index--) {
    const message = history[index] as Sized;
    tokens += message.tokens;
    if (tokens > room) break;
    if (message.canBegin) first = index;
  }
  return first;
}

/** Keeps a share of the room, and always the last turn if that fits at all. */
function farCut(history: Sized[], room: number, share: number, end = history.length): number {
  let lastTurn = end - 1;
  while (lastTurn > 0 && !history[lastTurn]?.canBegin) lastTurn--;
  return Math.max(earliestFitting(history, room, end), Math.min(lastTurn, earliestFitting(history, room * share, end)));
}

/** For a history that is sent whole each time: makes the cuts that its earlier turns made, and so holds the last. */
function replayCuts(history: Sized[], room: number, newestTokens: number): number {
  let first = 0;
  let tokens = 0;
  for (let end = 0; end <= history.length; end++) {
    const next = history[end] ?? { tokens: newestTokens, canBegin: true };
    if (next.canBegin && tokens + next.tokens > room) {
      const cut = Math.max(first, farCut(history, room - next.tokens, KEPT_WITHOUT, end));
      for (; first < cut; first++) tokens -= history[first]?.tokens ?? 0;
    }
    tokens += next.tokens;
  }
  return first;
}

/**
 * The first message to send of `history`, which shares `room` with the newest turn. A provider rereads a prompt whose
 * start has changed, so a cut is made far and then held: until the room is full again, or a new summary has changed the
 * start anyway.
 */
export function chooseCut(history: Sized[], room: number, newestTokens: number, holding?: Holding): number {
  const left = room - newestTokens;
  const fitting = earliestFitting(history, left);
  if (!holding) return history[0]?.canBegin && fitting === 0 ? 0 : replayCuts(history, room, newestTokens);

  const beginningAt = (index: number): number => {
    const found = history.findIndex(({ canBegin }, at) => canBegin && at >= index);
    return found === -1 ? history.length : found;
  };
  const held = beginningAt(holding.leftOut);
  const isFull = held < fitting || (holding.leftOut < 0 && fitting > 0);
  const half = farCut(history, left, KEPT_WITHOUT);
  const hasNewSummary = holding.summarizedNow > holding.summarized;
  if (!isFull && !(hasNewSummary && held < half)) return held;
  if (holding.summarizedNow < fitting) return half;
  const lastCovered = history.findLastIndex(({ canBegin }, at) => canBegin && at <= holding.summarizedNow);
  const covered = holding.summarizedNow >= history.length ? history.length : lastCovered;
  return Math.max(held, fitting, Math.min(covered, farCut(history, left, KEPT_WITH_SUMMARY)));
}
