import type { WindowUse } from "@/lib/base/domain/request-record";
import type { Part } from "@/lib/base/message/part";
import type { ResolvedReply } from "@/lib/chat/resolve/resolve-reply";
import type { OpenRun } from "@/lib/runs/run";
import type { History } from "./history";

/** What the steps of one reply have in common, and what they learn from the provider. */
export interface Progress {
  step: number;
  shared: Record<string, unknown>;
  /** The tokens of messages that the provider is thought to take, once it has refused a prompt as too long. */
  tokens?: number;
  /** Options that the provider has refused. */
  dropped: string[];
  /** How the window was spent in the last request. */
  window?: WindowUse;
  /** The tools that the last request offered, and those that the model then called with arguments that are no JSON. */
  offered?: string[];
  malformed?: string[];
  toolsRefused?: boolean;
}

/** A reply while it is being written. Everything between the run and the model takes this. */
export interface Writing {
  run: OpenRun;
  resolved: ResolvedReply;
  history: History;
  progress: Progress;
  /** Where the reply's parts go: to the run, unless a caller has put something between. */
  emit(part: Part): void;
}

export const newProgress = (): Progress => ({ step: 0, shared: {}, dropped: [] });

export function startWriting(
  run: OpenRun,
  resolved: ResolvedReply,
  history: History,
  progress = newProgress(),
): Writing {
  return { run, resolved, history, progress, emit: run.emit };
}
