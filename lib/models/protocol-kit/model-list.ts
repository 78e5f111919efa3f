import { z } from "zod";
import type { Endpoint, ListedModel } from "@/lib/models/model";
import { askProvider } from "@/lib/models/transport/ask-provider";
import { providerFailure } from "@/lib/models/transport/provider-failure";

const notForChat =
  /embed|minilm|\bbge-|rerank|whisper|\btts\b|transcribe|dall-e|moderation|realtime|^gpt-(image|audio)|^sora|^(babbage|davinci)-/i;

export const listedSize = z.int().positive().optional().catch(undefined);
export const listedWords = z.array(z.string()).optional().catch(undefined);
const entry = z.object({
  id: z.string().optional(),
  name: z.string().nullish(),
  // Ollama's is a list, and Mistral's an object.
  capabilities: z
    .union([z.array(z.string()), z.object({ function_calling: z.boolean(), vision: z.boolean().optional() })])
    .optional()
    .catch(undefined),
  supported_parameters: listedWords,
  architecture: z.object({ input_modalities: listedWords }).optional().catch(undefined),
  supportedGenerationMethods: listedWords,
  details: z.object({ family: z.string() }).optional().catch(undefined),
  // In order: OpenRouter, Groq, vLLM, Mistral and LM Studio, Anthropic, Google, llama.cpp.
  context_length: listedSize,
  context_window: listedSize,
  max_model_len: listedSize,
  max_context_length: listedSize,
  max_input_tokens: listedSize,
  inputTokenLimit: listedSize,
  meta: z.object({ n_ctx: listedSize, n_params: listedSize }).optional().catch(undefined),
});
const entries = z.array(entry);
const list = z.union([
  z.object({ data: entries }).transform(({ data }) => data),
  z.object({ models: entries.nullable() }).transform(({ models }) => models ?? []),
  entries,
]);

export function imagesIf(hasVision: boolean | undefined): string[] | undefined {
  if (hasVision === undefined) return undefined;
  return hasVision ? ["image"] : [];
}

/**
 * The chat models that a provider lists at `path`, in any of the usual shapes. Only Ollama's own API can be trusted to
 * name all of a model's abilities under `capabilities`, and so sets `namesCapabilities`.
 */
export async function fetchModelList(
  endpoint: Endpoint,
  path: string,
  { namesCapabilities = false } = {},
): Promise<ListedModel[]> {
  const parsed = list.safeParse(await askProvider(endpoint, path));
  if (!parsed.success) throw providerFailure(endpoint, "bad-url", "the answer is not a list of models");
  return parsed.data.flatMap((model) => {
    const name = (model.id ?? model.name ?? "").replace(/^models\/(?=gem)/, "");
    const { capabilities } = model;
    const named = namesCapabilities && Array.isArray(capabilities) ? capabilities : undefined;
    const abilities = model.supportedGenerationMethods ?? named;
    const flags = Array.isArray(capabilities) ? undefined : capabilities;
    const tools = (named ?? model.supported_parameters)?.includes("tools") ?? flags?.function_calling;
    const chats =
      abilities?.some((ability) => ability === "completion" || ability === "generateContent") ??
      !/bert/.test(model.details?.family ?? "");
    const contextSize =
      model.context_length ??
      model.context_window ??
      model.max_model_len ??
      model.max_context_length ??
      model.max_input_tokens ??
      model.inputTokenLimit ??
      model.meta?.n_ctx;
    const hasVision = named?.includes("vision") ?? flags?.vision;
    const inputs = model.architecture?.input_modalities ?? imagesIf(hasVision);
    return name && chats && !notForChat.test(name)
      ? [{ name, contextSize, tools, inputs, parameters: model.meta?.n_params }]
      : [];
  });
}
