import type { WindowUse } from "@/lib/base/domain/request-record";
import type { Part } from "@/lib/base/message/part";
import type { Cut, PromptState } from "@/lib/base/message/prompt-state";
import type { ResolvedReply } from "@/lib/chat/resolve/resolve-reply";
import type { Draft } from "@/lib/models/prompts/draft";
import type { OpenRun } from "@/lib/runs/run";
import type { History } from "./history";

/** The state that a reply's steps share, including what they learn from the provider. A waiting run stores it. */
export interface Progress {
  /** The number of the current step, from 1. It is 0 before the first. */
  step: number;
  /** The advisors' scratch space, kept across steps. Only JSON values survive a pause. */
  shared: Record<string, unknown>;
  /**
   * The token budget for messages. Set only once the provider has refused a prompt as too long, in this reply or a
   * recent one.
   */
  tokens?: number;
  /** The names of the options that the provider has refused. Later requests omit them. */
  dropped: string[];
  /** How the window was spent in the last request. */
  window?: WindowUse;
  /** The names of the tools that the last request offered. */
  offered?: string[];
  /** The names of the tools that the last step called with arguments that were not a JSON object. */
  malformed?: string[];
  /** True once the provider has refused tools. Later requests omit them. */
  toolsRefused?: boolean;
  /** What the last request that the provider took was like. */
  sent?: PromptState;
  /** A cut that has been decided for the next request. */
  cut?: Cut;
  /** As in `PromptState`. */
  tokenScale?: number;
  plainness?: number;
  plainSince?: number;
}

/** The context of a reply that is being written, passed to every function between the run and the model. */
export interface Writing {
  run: OpenRun;
  resolved: ResolvedReply;
  history: History;
  progress: Progress;
  /** The draft of the last request, as the advisors left it. A waiting run does not store it. */
  lastSent: { draft?: Draft };
  /** Receives each part of the reply. It is `run.emit`, unless a caller has wrapped that. */
  emit(part: Part): void;
}

export const newProgress = (): Progress => ({ step: 0, shared: {}, dropped: [] });

export function startWriting(
  run: OpenRun,
  resolved: ResolvedReply,
  history: History,
  progress = newProgress(),
): Writing {
  return { run, resolved, history, progress, lastSent: {}, emit: run.emit };
}
