import { z } from "zod";
import { planFor } from "@/lib/models/local/memory-plan";
import { readModels } from "@/lib/models/local/model-store";
import type { Endpoint } from "@/lib/models/model";
import { type Answer, cachedAnswer } from "@/lib/models/providers/answer-cache";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import { requestJson } from "@/lib/models/transport/transport";

export interface ListedModel {
  name: string;
  contextSize?: number;
  /** Whether it can call tools, where the provider says. */
  tools?: boolean;
  /** The kinds of media that it takes, where the provider says. */
  inputs?: string[];
  /** Its size, where the provider says. */
  parameters?: number;
  /** Whether its template leaves a last message of its own open, where the provider shows that. */
  continues?: boolean;
}

const TIMEOUT_MS = 5000;
// Ollama reserves memory for the whole window, and a trained one of 128k tokens outgrows most laptops.
const MAX_OLLAMA_CONTEXT = 16_384;
const notForChat =
  /embed|minilm|\bbge-|rerank|whisper|\btts\b|transcribe|dall-e|moderation|realtime|^gpt-(image|audio)|^sora|^(babbage|davinci)-/i;

const size = z.int().positive().optional().catch(undefined);
const words = z.array(z.string()).optional().catch(undefined);
const entry = z.object({
  id: z.string().optional(),
  name: z.string().nullish(),
  // Ollama's is a list, and Mistral's an object.
  capabilities: z
    .union([z.array(z.string()), z.object({ function_calling: z.boolean(), vision: z.boolean().optional() })])
    .optional()
    .catch(undefined),
  supported_parameters: words,
  architecture: z.object({ input_modalities: words }).optional().catch(undefined),
  supportedGenerationMethods: words,
  details: z.object({ family: z.string() }).optional().catch(undefined),
  // In order: OpenRouter, Groq, vLLM, Mistral and LM Studio, Anthropic, Google, llama.cpp.
  context_length: size,
  context_window: size,
  max_model_len: size,
  max_context_length: size,
  max_input_tokens: size,
  inputTokenLimit: size,
  meta: z.object({ n_ctx: size, n_params: size }).optional().catch(undefined),
});
const entries = z.array(entry);
const list = z.union([
  z.object({ data: entries }).transform(({ data }) => data),
  z.object({ models: entries.nullable() }).transform(({ models }) => models ?? []),
  entries,
]);

const imagesIf = (sees: boolean | undefined): string[] | undefined =>
  sees === undefined ? undefined : sees ? ["image"] : [];

/** A small request to a provider, with a time-out. */
export async function askProvider(endpoint: Endpoint, path: string, body?: object): Promise<unknown> {
  const controller = new AbortController();
  const timer = setTimeout(
    () => controller.abort(providerFailure(endpoint, "unreachable", `no answer within ${TIMEOUT_MS / 1000} s`)),
    TIMEOUT_MS,
  );
  try {
    return await requestJson(endpoint, {
      url: endpoint.baseUrl + path,
      body: body && JSON.stringify(body),
      signal: controller.signal,
    });
  } finally {
    clearTimeout(timer);
  }
}

/** The chat models that a provider lists, with its own figure for their context where it gives one. */
export async function fetchModelList(endpoint: Endpoint): Promise<ListedModel[]> {
  const paths: Record<string, string> = {
    ollama: "/api/tags",
    anthropic: "/models?limit=1000",
    google: "/models?pageSize=1000",
  };
  const parsed = list.safeParse(await askProvider(endpoint, paths[endpoint.protocol] ?? "/models"));
  if (!parsed.success) throw providerFailure(endpoint, "bad-url", "the answer is not a list of models");
  return parsed.data.flatMap((model) => {
    const name = (model.id ?? model.name ?? "").replace(/^models\/(?=gem)/, "");
    const { capabilities } = model;
    const ollamas = endpoint.protocol === "ollama" && Array.isArray(capabilities) ? capabilities : undefined;
    const abilities = model.supportedGenerationMethods ?? ollamas;
    const tools =
      (ollamas ?? model.supported_parameters)?.includes("tools") ??
      (Array.isArray(capabilities) ? undefined : capabilities?.function_calling);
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
    const sees = ollamas?.includes("vision") ?? (Array.isArray(capabilities) ? undefined : capabilities?.vision);
    const inputs = model.architecture?.input_modalities ?? imagesIf(sees);
    return name && chats && !notForChat.test(name)
      ? [{ name, contextSize, tools, inputs, parameters: model.meta?.n_params }]
      : [];
  });
}

async function builtInModels(): Promise<ListedModel[]> {
  const models = (await readModels()).filter(({ facts }) => facts.kind === "chat");
  return models.map(({ name, facts }) => {
    const { tools, parameters } = facts;
    return { name, contextSize: planFor(facts).contextSize, tools, parameters, inputs: [] };
  });
}

/** A provider's list from a moment ago. The built-in engine's is read each time, because a command may change it. */
export async function listModels(endpoint: Endpoint, { stale }: { stale: boolean }): Promise<Answer<ListedModel[]>> {
  if (endpoint.protocol === "local") return { value: await builtInModels() };
  return cachedAnswer(endpoint, "models", () => fetchModelList(endpoint), { stale });
}

/** The window is the one that the Modelfile sets, else the one that the model was trained with, capped. */
async function fetchOllamaModel(endpoint: Endpoint, name: string): Promise<ListedModel> {
  const shown = (await askProvider(endpoint, "/api/show", { model: name })) as {
    parameters?: string;
    template?: string;
    capabilities?: unknown;
    model_info?: Record<string, unknown>;
  };
  const configured = /^num_ctx\s+(\d+)/m.exec(shown.parameters ?? "")?.[1];
  const trained = size.parse(
    Object.entries(shown.model_info ?? {}).find(([key]) => /^[^.]+\.context_length$/.test(key))?.[1],
  );
  return {
    name,
    contextSize: configured ? Number(configured) : trained && Math.min(trained, MAX_OLLAMA_CONTEXT),
    parameters: size.parse(shown.model_info?.["general.parameter_count"]),
    continues: /if not \$last|\.Response\b/.test(String(shown.template)),
    tools: words.parse(shown.capabilities)?.includes("tools"),
    inputs: imagesIf(words.parse(shown.capabilities)?.includes("vision")),
  };
}

export async function showOllamaModel(endpoint: Endpoint, name: string): Promise<ListedModel | undefined> {
  return (await cachedAnswer(endpoint, `about ${name}`, () => fetchOllamaModel(endpoint, name), { stale: true })).value;
}
