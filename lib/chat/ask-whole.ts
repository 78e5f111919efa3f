import type { Part } from "@/lib/base/message/part";
import { visibleText } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import type { Session } from "@/lib/models/structured-output/attempts";
import type { RunWork } from "@/lib/runs/run";
import type { History } from "./history";
import type { Call } from "./resolve-reply";
import { type Progress, takeStep } from "./take-step";

/** A run's work with another log, another way out for its parts, or another way to the model. */
export function rerouted(work: RunWork, changes: Partial<RunWork>): RunWork {
  const { info, signal, log, warnings, findings, emit } = work;
  const persisted = work.persisted.bind(work);
  const call = work.call.bind(work);
  return { info, signal, log, warnings, findings, emit, persisted, call, ...changes };
}

/** Asks for JSON, one step of the run each time. `show` gets the parts as they come, and whether each is its step's first. */
export function askWhole(
  work: RunWork,
  call: Call,
  history: History,
  progress: Progress,
  show: (part: Part, isFirst: boolean) => void,
): Session["ask"] {
  return async (draft, output) => {
    const log = new ReplyLog();
    const attempt = rerouted(work, {
      log,
      emit(part) {
        show(part, log.length === 0);
        log.append(part);
      },
      call: (model, request, ...rest) => work.call(model, { ...request, tools: [], mustCall: false, output }, ...rest),
    });
    progress.step++;
    const finishReason = await takeStep(attempt, call, history, draft, progress);
    return { text: visibleText(log.since(0)), finishReason };
  };
}
