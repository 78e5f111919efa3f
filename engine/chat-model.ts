import type { ChatModelFunctions, LlamaContext, LlamaContextSequence, LlamaGrammar, Token } from "node-llama-cpp";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import type { ChatRequest, ChatResult, EngineEvent } from "@/lib/models/local/engine-messages";
import { chatHistory } from "./chat-history";
import { chatWrappers } from "./chat-wrappers";
import { chooseCache } from "./choose-cache";
import { Fault, messageOf } from "./fault";
import { asForcedCall, readForcedCall } from "./forced-call";
import { grammarSchema, withoutPlaceholders } from "./grammar-schema";
import type { Library } from "./library";
import { samplingOf } from "./sampling";

type OnEvent = (event: EngineEvent) => void;

// A batch cannot be aborted, so a long prompt is evaluated in batches that take a second or two.
const BATCH_TOKENS = { cpu: 64, gpu: 512 };
// How many tokens at the prompt's end open the reply. The template may render them differently in the next turn.
const REPLY_OPENING = 8;
// Tokens that are kept free, because node-llama-cpp drops old messages when its window fills.
const RESERVE = 4;
const LEAST_REPLY_TOKENS = 64;

class WindowFull extends Error {}

function functionsOf({ tools }: ChatRequest): ChatModelFunctions | undefined {
  const functions = tools.map(({ name, description, parameters }) => [
    name,
    { description, params: grammarSchema(parameters) },
  ]);
  return tools.length > 0 ? Object.fromEntries(functions) : undefined;
}

/** A loaded chat model, with the KV caches (sequences) of its last few prompts. */
export class ChatModel {
  /** Least recently used first. */
  private sequences: LlamaContextSequence[];
  private readonly wrapperFor: ReturnType<typeof chatWrappers>;

  constructor(
    private readonly library: Library,
    private readonly context: LlamaContext,
    private readonly contextSize: number,
  ) {
    this.sequences = Array.from({ length: context.totalSequences }, () => context.getSequence());
    this.wrapperFor = chatWrappers(library, context.model);
    this.wrapperFor(undefined);
  }

  async reply(request: ChatRequest, onEvent: OnEvent, signal: AbortSignal): Promise<ChatResult> {
    const result = await (request.mustCall
      ? this.forceCall(request, onEvent, signal)
      : this.write(request, onEvent, signal));
    const toolCalls = result.toolCalls.map((call) => {
      const schema = request.tools.find(({ name }) => name === call.name)?.parameters ?? {};
      return { ...call, arguments: withoutPlaceholders(call.arguments, schema) };
    });
    return { ...result, toolCalls };
  }

  private async forceCall(request: ChatRequest, onEvent: OnEvent, signal: AbortSignal): Promise<ChatResult> {
    let reply = "";
    function gather(event: EngineEvent): void {
      if (event.type === "text") reply += event.text;
      onEvent(event.type === "text" ? { type: "progress" } : event);
    }
    const result = await this.write(asForcedCall(request), gather, signal);
    return { ...result, toolCalls: readForcedCall(reply) };
  }

  private async write(request: ChatRequest, onEvent: OnEvent, signal: AbortSignal): Promise<ChatResult> {
    const { model } = this.context;
    const { schema, options } = request;
    const grammar = schema && (await this.grammarOf(schema));
    const continues = request.messages.at(-1)?.role === "assistant";
    const chatWrapper = this.wrapperFor(grammar ? "none" : options.reasoningEffort, continues);
    const history = chatHistory(request.messages);
    const functions = functionsOf(request);
    const { contextText } = chatWrapper.generateContextState({ chatHistory: history, availableFunctions: functions });
    const prompt = contextText.tokenize(model.tokenizer);
    const room = this.contextSize - prompt.length - RESERVE;
    if (room < Math.min(options.maxTokens ?? Infinity, LEAST_REPLY_TOKENS))
      throw new Fault("too-long", `${prompt.length} tokens > ${this.contextSize}`);

    const sequence = this.takeSequence(prompt);
    const cachedTokens = await this.prefill(sequence, prompt, onEvent, signal);
    const outputBefore = sequence.tokenMeter.usedOutputTokens;
    const chat = new this.library.LlamaChat({ contextSequence: sequence, chatWrapper });
    const onArguments = (): void => onEvent({ type: "progress" });
    const response = await chat
      .generateResponse(history, {
        ...samplingOf(model, request),
        ...(grammar ? { grammar } : { functions, onFunctionCallParamsChunk: onArguments }),
        signal,
        maxTokens: Math.min(options.maxTokens ?? Infinity, room),
        contextShift: { strategy: () => Promise.reject(new WindowFull()) },
        onResponseChunk({ text, segmentType }) {
          if (text) onEvent({ type: segmentType === "thought" && !grammar ? "reasoning" : "text", text });
        },
      })
      .catch((error: unknown) => (error instanceof WindowFull ? undefined : Promise.reject(error)))
      .finally(() => chat.dispose());
    return {
      finishReason: !response || response.metadata.stopReason === "maxTokens" ? "length" : "stop",
      inputTokens: prompt.length,
      cachedTokens,
      outputTokens: sequence.tokenMeter.usedOutputTokens - outputBefore,
      toolCalls: (response?.functionCalls ?? []).map((call) => ({ name: call.functionName, arguments: call.params })),
    };
  }

  private async grammarOf(schema: JsonSchema): Promise<LlamaGrammar> {
    try {
      return await this.context.model.llama.createGrammarForJsonSchema(grammarSchema(schema) as never);
    } catch (error) {
      throw new Fault("schema", messageOf(error));
    }
  }

  private takeSequence(prompt: Token[]): LlamaContextSequence {
    const { sequence } = chooseCache(
      this.sequences.map((sequence) => ({
        sequence,
        length: sequence.nextTokenIndex,
        shared: sequence.compareContextTokens(prompt).firstDifferentIndex,
      })),
    );
    this.sequences = [...this.sequences.filter((other) => other !== sequence), sequence];
    return sequence;
  }

  /** Evaluates most of a long prompt's uncached tokens, and leaves the rest to generation. Returns the cached count. */
  private async prefill(
    sequence: LlamaContextSequence,
    prompt: Token[],
    onEvent: OnEvent,
    signal: AbortSignal,
  ): Promise<number> {
    await sequence.adaptStateToTokens(prompt.slice(0, -1), false);
    const known = sequence.nextTokenIndex;
    const batch = BATCH_TOKENS[this.context.model.gpuLayers > 0 ? "gpu" : "cpu"];
    // A recurrent or sliding-window model can only go back to a checkpoint, so one is taken before the reply opens.
    const end = prompt.length - (sequence.needsCheckpoints ? REPLY_OPENING : batch);
    for (let start = known; start < end; start = sequence.nextTokenIndex) {
      signal.throwIfAborted();
      onEvent({ type: "reading", percent: Math.floor((100 * (start - known)) / (prompt.length - known)) });
      const stop = sequence.needsCheckpoints ? Math.min(end, start + batch) : start + batch;
      await sequence.evaluateWithoutGeneratingNewTokens(prompt.slice(start, stop));
    }
    if (sequence.needsCheckpoints) await sequence.takeCheckpoint();
    return known;
  }
}
