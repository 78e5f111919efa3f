import type { FinishReason } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import type { ReplyLog } from "@/lib/base/message/reply-log";
import { incompleteCall } from "@/lib/models/calls/tool-calls";
import type { ModelRequest, ModelResult } from "@/lib/models/model-request";
import { recordedCall } from "@/lib/runs/recorded-call";
import type { Advised } from "@/lib/steering/advisors/chain";
import { prepareRequest } from "./prepare-request";
import type { ProviderSearch } from "./provider-search";
import { Refusals } from "./refusals";
import { measureScale, rememberScale } from "./token-scale";
import type { Writing } from "./writing";

/** What a step demands of the model's answer. With `output`, it must follow a schema, and is given no tools. */
export type Demands = Pick<ModelRequest, "output" | "mustNotCall">;

/** A step whose draft has been through the advisors' `before` hooks. */
interface AdvisedStep {
  advised: Advised;
  demands: Demands;
  startedAt: number;
  /** What has passed the advisors' filters so far. */
  emitted: ReplyLog;
  /** Present if the provider is to search the web. */
  search: ProviderSearch | undefined;
}

/** Whether the next request is likely to begin with this one. */
function isReusable({ run, history }: Writing, { prompt, tools }: ModelRequest): boolean {
  const isChat = run.info.purpose === "reply" && history.conversationId !== undefined;
  return isChat || tools.length > 0 || prompt.some(({ role }) => role === "assistant");
}

/** Sends the request, and sends it again for as long as the provider's refusals can be worked around. */
export async function askModel(
  writing: Writing,
  { advised, demands, startedAt, emitted, search }: AdvisedStep,
  { emit, signal }: { emit(part: Part): void; signal: AbortSignal },
): Promise<FinishReason> {
  const { run, resolved, progress } = writing;
  const refusals = new Refusals(writing);
  for (;;) {
    const draft = refusals.applyTo(advised.draft);
    if (demands.output) draft.tools = [];
    const { request, preparation, state } = prepareRequest(writing, { ...advised, draft }, startedAt);
    const mustCall = resolved.config.mustCall && progress.step === 1 && request.tools.length > 0;
    const sent = {
      ...request,
      ...demands,
      mustCall,
      webSearch: search && true,
      reusable: isReusable(writing, request),
    };
    progress.offered = demands.mustNotCall ? [] : draft.tools.map(({ name }) => name);
    progress.window = preparation.window;
    writing.lastSent.draft = draft;
    try {
      const calling = recordedCall(run, resolved.model, sent, preparation, { step: progress.step, emit, signal });
      // A reply that is stopped or breaks off has made its cut too.
      const result = await calling.catch((error: unknown) => {
        if (emitted.length > 0 || signal.aborted) progress.sent = state;
        throw error;
      });
      refusals.accepted();
      // What a provider reads on the web counts as input too.
      const hasSearched = emitted.since(0).some(({ type }) => type === "web_source" || type === "web_step");
      const measured = hasSearched ? undefined : measureScale(request, preparation.window, result.usage.inputTokens);
      progress.tokenScale = measured ?? progress.tokenScale;
      const { tokenScale, plainness, plainSince } = progress;
      progress.sent = { ...state, tokenScale, plainness, plainSince };
      progress.cut = undefined;
      if (measured) await rememberScale(resolved.model, request, measured);
      // Nobody has asked for the default tools, so their absence is no news.
      const hasDefaultTools = resolved.config.toolConfig?.source === "installation";
      run.warnings.push(
        ...result.warnings.filter((warning) => !hasDefaultTools || warning.code !== "TOOLS_UNSUPPORTED"),
      );
      search?.citations.push(...(result.citations ?? []));
      noteMalformedCalls(writing, result);
      return result.finishReason;
    } catch (error) {
      const canRetry = emitted.length === 0 && refusals.learnFrom(error, advised.draft, draft, preparation.window);
      if (!canRetry) throw error;
    }
  }
}

/** Queues a malformed tool call to be reported to the model, if the model can try again. Otherwise warns the caller. */
function noteMalformedCalls({ run, resolved, progress }: Writing, { malformed = [], finishReason }: ModelResult): void {
  const { toolConfig } = resolved.config;
  const hasServerTools = toolConfig && progress.offered?.some((tool) => !toolConfig.callers.includes(tool));
  for (const name of malformed) {
    const canRetry = hasServerTools && name && finishReason !== "length";
    if (canRetry) progress.malformed?.push(name);
    else run.warnings.push(incompleteCall(name));
  }
}
