import type { WindowUse } from "@/lib/base/domain/request-record";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { FinishReason } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { visibleText } from "@/lib/base/message/parts";
import { incompleteCall } from "@/lib/models/calls/tool-calls";
import { continuesOwnMessage } from "@/lib/models/model-traits";
import { optionDropped } from "@/lib/models/option-dropped";
import { refusedOptions } from "@/lib/models/options";
import type { Limits } from "@/lib/models/prompts/fit-request";
import { noteMediaRefusal } from "@/lib/models/providers/media-support";
import { refusesTools, rememberToolRefusal } from "@/lib/models/providers/tool-support";
import type { RunWork } from "@/lib/runs/run";
import type { Draft } from "@/lib/steering/advisors/advisor";
import type { Chain } from "@/lib/steering/advisors/chain";
import { toolsLeftOut } from "./choose-tools";
import { cutText, RepeatTrimmer } from "./continuation";
import { documentsOf } from "./documents";
import type { History } from "./history";
import { rememberLimit, tokensAfterRefusal } from "./learned-limits";
import { limitsOf, openChain, prepareRequest } from "./prepare";
import type { Call } from "./resolve-reply";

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

/** One turn of the model: the advisors, the cut to the window, the request, and the advisors again. */
export async function takeStep(
  work: RunWork,
  call: Call,
  history: History,
  first: Draft,
  progress: Progress,
  emit = work.emit,
): Promise<FinishReason> {
  const { step, shared } = progress;
  const startedAt = performance.now();
  const documents = documentsOf(work, call, history);
  const chain = openChain(call, history, { step, shared, signal: work.signal, findings: work.findings, documents });
  const advised = await chain.before(first);
  const position = work.log.length;
  const { toolPlan } = call.plan;
  progress.malformed = [];

  async function ask(emit: (part: Part) => void, signal: AbortSignal): Promise<FinishReason> {
    if (advised.answer !== undefined) {
      emit({ type: "text", text: advised.answer });
      return "stop";
    }
    for (let trimmed = false; ;) {
      const options = Object.entries(advised.draft.options).filter(([name]) => !progress.dropped.includes(name));
      const draft = {
        ...advised.draft,
        options: Object.fromEntries(options),
        ...(progress.toolsRefused && { tools: [] }),
      };
      progress.offered = draft.tools.map(({ name }) => name);
      const limits: Limits = limitsOf(call, history);
      if (progress.tokens)
        limits.window = { ...limits.window, tokens: Math.min(progress.tokens, limits.window?.tokens ?? Infinity) };
      const { request, preparation } = prepareRequest(call, { ...advised, draft }, limits, history, startedAt);
      if (call.plan.mustCall && step === 1 && request.tools.length > 0) request.mustCall = true;
      const { history: older, newest, system, tools } = (progress.window = preparation.window);
      try {
        const result = await work.call(call.model, request, preparation, { step, emit, signal });
        work.warnings.push(...result.warnings);
        for (const name of result.malformed ?? []) {
          const canRetry =
            result.finishReason !== "length" &&
            name &&
            progress.offered.some((tool) => !toolPlan?.callers.includes(tool));
          if (toolPlan && canRetry) progress.malformed?.push(name);
          else work.warnings.push(incompleteCall(name));
        }
        return result.finishReason;
      } catch (error) {
        if (!isParlorError(error) || work.log.length > position) throw error;
        const { cause } = error.details ?? {};
        const isRefusal = cause === "unsupported" || cause === "rejected";
        if (isRefusal) noteMediaRefusal(call.model, error.message);
        const refused = isRefusal ? refusedOptions(draft.options, error.message) : [];
        if (isRefusal && draft.tools.length > 0 && refusesTools(error.message)) {
          rememberToolRefusal(call.model);
          if (toolPlan?.source === "request") throw error;
          progress.toolsRefused = true;
          work.warnings.push(toolsLeftOut(call.model));
        } else if (refused.length > 0) {
          progress.dropped.push(...refused);
          work.warnings.push(...refused.map(optionDropped));
        } else if (cause === "context-too-long" && older > 0 && !trimmed) {
          trimmed = true;
          progress.tokens = Math.max(1, tokensAfterRefusal(error.message, older + newest, system + tools));
          // A long message of this turn says little about the room for later ones.
          if (history.conversationId && progress.tokens > newest)
            rememberLimit(history.conversationId, call.model.id, progress.tokens);
        } else throw error;
      }
    }
  }

  const trimmer = trimmerFor(work, call, emit);
  const finishReason = await filtered(work, chain, trimmer?.push ?? emit, ask).finally(() => trimmer?.flush());
  await chain.after({ text: visibleText(work.log.since(position)), finishReason });
  return finishReason;
}

/** Only the first step after Continue may repeat something. */
function trimmerFor({ log }: RunWork, { model }: Call, emit: (part: Part) => void): RepeatTrimmer | undefined {
  const parts = log.since(0);
  const written = parts.at(-1)?.type === "continued" && !continuesOwnMessage(model) && cutText(parts);
  // Hosted models repeat their last words as they are told. Those on the user's hardware often just go on.
  return written ? new RepeatTrimmer(written, emit, model.parameters !== undefined) : undefined;
}

/** An advisor that refuses the stream closes the provider's connection, and the reply ends as filtered. */
async function filtered(
  work: RunWork,
  chain: Chain,
  emit: (part: Part) => void,
  ask: (emit: (part: Part) => void, signal: AbortSignal) => Promise<FinishReason>,
): Promise<FinishReason> {
  const filter = chain.filter(emit);
  if (!filter) return ask(emit, work.signal);
  const refusal = new AbortController();
  function attempt(pass: () => void): void {
    try {
      if (!refusal.signal.aborted) pass();
    } catch (error) {
      refusal.abort(error);
    }
  }
  const [outcome] = await Promise.allSettled([
    ask((part) => attempt(() => filter.push(part)), AbortSignal.any([work.signal, refusal.signal])),
  ]);
  // What was held back is part of a reply that was stopped or broke off, too.
  attempt(() => filter.flush());
  const reason: unknown = refusal.signal.reason;
  if (isParlorError(reason) && reason.code !== "GENERATION_FAILED") {
    work.warnings.push({ code: "OUTPUT_FILTERED", message: reason.message });
    return "content_filter";
  }
  if (reason) throw reason;
  if (outcome.status === "rejected") throw outcome.reason;
  return outcome.value;
}
