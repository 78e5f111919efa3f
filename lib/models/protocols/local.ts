import { z } from "zod";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { usageOf } from "@/lib/base/message/parts";
import type { ChatRequest, EngineEvent } from "@/lib/models/local/engine-messages";
import { localRuntime } from "@/lib/models/local/local-runtime";
import { requireModel } from "@/lib/models/local/require-model";
import { plainMessages } from "@/lib/models/prompts/plain-messages";
import type { Speak } from "../model";
import { optionDropped } from "../option-dropped";

const ownOptions = z.object({
  minP: z.number().min(0).max(1).optional(),
  repeatPenalty: z.number().min(0.5).max(2).optional(),
});

/** The built-in engine, which is a child process and has no address. */
export const speak: Speak = async ({ name, endpoint }, request, exchange) => {
  const { signal, emit, progress, onSend, onActivity = () => undefined, callerId = "" } = exchange;
  const model = await requireModel(endpoint.id, name, "chat");
  const { providerOptions, ...options } = request.options;
  const extra = providerOptions?.[endpoint.id] ?? {};
  const chat: ChatRequest = {
    messages: plainMessages(request.prompt),
    tools: request.tools,
    mustCall: request.mustCall || undefined,
    schema: request.output?.layer === "native" ? request.output.schema : undefined,
    options: { ...options, ...parseInput(ownOptions, extra) },
  };
  onSend?.({ url: "local:", headers: {}, body: JSON.stringify({ model: name, ...chat }) });

  function onEvent(event: EngineEvent): void {
    if (event.type === "reading") onActivity({ state: "reading", percent: event.percent });
    else if (event.type === "progress") progress();
    else emit(event);
  }
  const { engine } = await localRuntime();
  const result = await engine.chat(model, chat, { callerId, signal, onActivity, onEvent });
  return {
    finishReason: result.finishReason,
    usage: usageOf(result.inputTokens, result.outputTokens),
    warnings: Object.keys(extra)
      .filter((option) => !(option in ownOptions.shape))
      .map(optionDropped),
    toolCalls: result.toolCalls.map((call) => ({ ...call, id: undefined })),
  };
};
