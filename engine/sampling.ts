import { randomInt } from "node:crypto";
import type { LLamaChatGenerateResponseOptions, LlamaModel } from "node-llama-cpp";
import type { ChatRequest } from "@/lib/models/local/engine-messages";
import { thinkingOfTemplate } from "@/lib/models/protocol-kit/template-thinking";

type Sampling = Pick<
  LLamaChatGenerateResponseOptions,
  "temperature" | "topK" | "topP" | "minP" | "seed" | "repeatPenalty" | "customStopTriggers" | "budgets"
>;

/** What a model's maker recommends, where the file says. */
interface Recommended {
  temp?: number;
  top_k?: number;
  top_p?: number;
  min_p?: number;
}

const SEEDS = 2 ** 32 - 1;
const PROSE_REPEAT_PENALTY = 1.1;
const thoughtTokens = { none: 0, minimal: 128, low: 512, medium: 2048, high: 8192, xhigh: Infinity };

export function samplingOf(model: LlamaModel, { options, schema, mustCall }: ChatRequest): Sampling {
  const { sampling: recommended = {} } = model.fileInfo.metadata.general as { sampling?: Recommended };
  const { presencePenalty, frequencyPenalty, seed = randomInt(SEEDS) } = options;
  // node-llama-cpp leaves out a template's generation prompt, which is where some have their switch for thinking.
  const hasSwitch = thinkingOfTemplate(model.fileInfo.metadata.tokenizer.chat_template ?? "") === "optional";
  const reasoningEffort = options.reasoningEffort ?? (hasSwitch ? "none" : undefined);
  // No repeat penalty for JSON by default: it repeats punctuation, and a penalty would distort copied values.
  const isJson = Boolean(schema ?? mustCall);
  const penalty = options.repeatPenalty ?? (isJson ? 1 : PROSE_REPEAT_PENALTY);
  return {
    temperature: options.temperature ?? recommended.temp ?? 0.7,
    topK: options.topK ?? recommended.top_k ?? 40,
    topP: options.topP ?? recommended.top_p ?? 0.95,
    minP: options.minP ?? recommended.min_p ?? 0.05,
    seed: Math.abs(seed) % SEEDS,
    repeatPenalty: { penalty, presencePenalty, frequencyPenalty },
    customStopTriggers: options.stop,
    budgets: reasoningEffort && !isJson ? { thoughtTokens: thoughtTokens[reasoningEffort] } : undefined,
  };
}
