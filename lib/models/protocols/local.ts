import { z } from "zod";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { usageOf } from "@/lib/base/message/parts";
import type { ChatRequest, EngineEvent } from "@/lib/models/local/engine-messages";
import { localRuntime } from "@/lib/models/local/local-runtime";
import { fitToMachine } from "@/lib/models/local/memory-fit";
import { readModels } from "@/lib/models/local/model-store";
import { requireModel } from "@/lib/models/local/require-model";
import type { Endpoint, ListedModel, Model, Protocol } from "@/lib/models/model";
import type { EmbeddingRequest, Embeddings, Exchange, ModelRequest, RawResult } from "@/lib/models/model-request";
import { plainMessages } from "@/lib/models/prompts/plain-messages";
import { grammarSchemas } from "@/lib/models/protocol-kit/schema-rules";
import { thinkingFacts } from "@/lib/models/protocol-kit/template-thinking";
import { optionDropped } from "../option-dropped";

const ownOptions = z.object({
  minP: z.number().min(0).max(1).optional(),
  repeatPenalty: z.number().min(0.5).max(2).optional(),
});

/** The built-in engine, which is a child process and has no address. */
export const local: Protocol = {
  name: "local",
  send,
  listModels,
  embed,
  schemas: grammarSchemas,
  media: { kinds: [], takenByDefault: false, imagesInToolResults: false },
  builtIn: true,
  oneMachine: true,
  continues: true,
  windowAdvice: "raise PARLOR_LOCAL_CONTEXT if the model was trained for more",
};

async function send({ name, endpoint }: Model, request: ModelRequest, exchange: Exchange): Promise<RawResult> {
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
}

async function listModels(): Promise<ListedModel[]> {
  const models = (await readModels()).filter(({ facts }) => facts.kind === "chat");
  return models.map(({ name, facts }) => {
    const { tools, parameters, thinking } = facts;
    const thought = { ...thinkingFacts(thinking), thinksUnasked: thinking === "always" };
    return { name, contextSize: fitToMachine(facts).contextSize, tools, parameters, inputs: [], ...thought };
  });
}

async function embed({ id }: Endpoint, name: string, request: EmbeddingRequest): Promise<Embeddings> {
  const model = await requireModel(id, name, "embedding");
  const { engine } = await localRuntime();
  const embedded = await engine.embed(model, request.input, request.kind, request);
  return {
    vectors: embedded.map(({ vector }) => Float32Array.from(vector)),
    tokens: embedded.reduce((sum, { tokens }) => sum + tokens, 0),
  };
}
