import { z } from "zod";
import { knownModel } from "@/lib/models/knowledge/known-models";
import type { Endpoint, ListedModel, ModelPrice } from "@/lib/models/model";
import { askProvider } from "@/lib/models/transport/ask-provider";
import { providerFailure } from "@/lib/models/transport/provider-failure";

// Only for a model whose provider does not state its kind, as on most compatible servers.
const notForChat =
  /embed|minilm|\bbge-|rerank|whisper|\btts\b|transcribe|dall-e|moderation|realtime|^gpt-(image|audio)|^sora|^(babbage|davinci)-/i;

/** A field of a provider's answer. One of an unexpected type counts as absent. */
export const lenient = <Schema extends z.ZodType>(schema: Schema): z.ZodCatch<z.ZodOptional<Schema>> =>
  schema.optional().catch(undefined);

export const listedSize = lenient(z.int().positive());
export const listedWords = lenient(z.array(z.string()));
const flag = lenient(z.boolean());
const text = lenient(z.string());
const dollars = lenient(z.union([z.number(), z.string().min(1).transform(Number)]).pipe(z.number().min(0)));
const modalities = { input_modalities: listedWords, output_modalities: listedWords };

const entry = z.object({
  id: z.string().optional(),
  name: text,
  display_name: text,
  displayName: text,
  type: text,
  active: flag,
  created: lenient(z.number()),
  created_at: text,
  // Ollama's is a list, and Mistral's an object.
  capabilities: lenient(
    z.union([
      z.array(z.string()),
      z.object({ completion_chat: flag, function_calling: flag, vision: flag, reasoning: flag }),
    ]),
  ),
  supported_parameters: listedWords,
  supported_features: listedWords,
  ...modalities,
  architecture: lenient(z.object(modalities)),
  supportedGenerationMethods: listedWords,
  thinking: flag,
  details: lenient(z.object({ family: z.string() })),
  pricing: lenient(
    z.object({
      // OpenRouter's and Groq's, for one token.
      prompt: dollars,
      completion: dollars,
      input_cache_read: dollars,
      input_cache_write: dollars,
      // Together's, for a million.
      input: dollars,
      output: dollars,
      cached_input: dollars,
    }),
  ),
  // In order: OpenRouter, Groq, vLLM, Mistral, Anthropic, Google, llama.cpp.
  context_length: listedSize,
  context_window: listedSize,
  max_model_len: listedSize,
  max_context_length: listedSize,
  max_input_tokens: listedSize,
  inputTokenLimit: listedSize,
  meta: lenient(z.object({ n_ctx: listedSize, n_params: listedSize })),
  // In order: OpenRouter, Groq, Anthropic, Google.
  top_provider: lenient(z.object({ max_completion_tokens: listedSize })),
  max_completion_tokens: listedSize,
  max_tokens: listedSize,
  outputTokenLimit: listedSize,
});
type Entry = z.infer<typeof entry>;

const entries = z.array(entry);
const list = z.union([
  z.object({ data: entries }).transform(({ data }) => data),
  z.object({ models: entries.nullable() }).transform(({ models }) => models ?? []),
  entries,
]);

const OTHER_TYPES = ["embedding", "embeddings", "image", "audio", "video", "transcribe", "moderation", "rerank"];

export function imagesIf(hasVision: boolean | undefined): string[] | undefined {
  if (hasVision === undefined) return undefined;
  return hasVision ? ["image"] : [];
}

function priceOf({ pricing = {} }: Entry): ModelPrice | undefined {
  const perMillion = (value: number | undefined): number | undefined => value && Math.round(value * 1e12) / 1e6;
  const input = perMillion(pricing.prompt) ?? pricing.input;
  const output = perMillion(pricing.completion) ?? pricing.output;
  // Together lists zero for a model that is paid for by the hour.
  if (input === undefined || output === undefined || pricing.input === 0) return undefined;
  const cachedInput = perMillion(pricing.input_cache_read) ?? pricing.cached_input;
  return { input, output, cachedInput, cacheWrite: perMillion(pricing.input_cache_write) };
}

/** Undefined where the entry does not say. `named` is the complete list of the model's abilities, if there is one. */
function chats(model: Entry, named: string[] | undefined): boolean | undefined {
  const { capabilities, type = "", architecture = model } = model;
  const lacksText = [architecture.input_modalities, architecture.output_modalities].some(
    (kinds) => kinds?.includes("text") === false,
  );
  const isBert = /bert/.test(model.details?.family ?? "");
  if (model.active === false || lacksText || OTHER_TYPES.includes(type) || (isBert && !named)) return false;
  // Google lists its speech models with generateContent too.
  if (model.supportedGenerationMethods?.includes("generateContent") === false) return false;
  if (named) return named.includes("completion");
  if (type === "chat" || architecture.output_modalities) return true;
  return Array.isArray(capabilities) ? undefined : capabilities?.completion_chat;
}

function factsOf(model: Entry, name: string, named: string[] | undefined): ListedModel {
  const { capabilities, architecture = model } = model;
  const flags = Array.isArray(capabilities) ? undefined : capabilities;
  const features = named ?? model.supported_features ?? model.supported_parameters;
  const title = model.display_name ?? model.displayName ?? (model.id && model.name);
  return {
    name,
    title: title && title !== name ? title : undefined,
    contextSize:
      model.context_length ??
      model.context_window ??
      model.max_model_len ??
      model.max_context_length ??
      model.max_input_tokens ??
      model.inputTokenLimit ??
      model.meta?.n_ctx,
    maxOutput:
      model.top_provider?.max_completion_tokens ??
      model.max_completion_tokens ??
      model.max_tokens ??
      model.outputTokenLimit,
    tools: features?.includes("tools") ?? flags?.function_calling,
    reasoning: features?.some((each) => /^(reasoning|thinking)$/.test(each)) ?? flags?.reasoning ?? model.thinking,
    inputs: architecture.input_modalities ?? imagesIf(named?.includes("vision") ?? flags?.vision),
    makesImages: architecture.output_modalities?.includes("image"),
    price: priceOf(model),
    created: model.created ?? (Date.parse(model.created_at ?? "") / 1000 || undefined),
    parameters: model.meta?.n_params,
  };
}

/** Whether a model can chat, where its provider does not say. */
export async function seemsToChat(endpoint: Endpoint, name: string): Promise<boolean> {
  return (await knownModel(endpoint, name))?.chats !== false && !notForChat.test(name);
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
  const models: ListedModel[] = [];
  for (const model of parsed.data) {
    const name = (model.id ?? model.name ?? "").replace(/^models\/(?=gem)/, "");
    const named = namesCapabilities && Array.isArray(model.capabilities) ? model.capabilities : undefined;
    const isForChat = chats(model, named) ?? (await seemsToChat(endpoint, name));
    if (name && isForChat) models.push(factsOf(model, name, named));
  }
  return models;
}
