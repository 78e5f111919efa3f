/**
 * Writes the catalogue of hosted models. Limits, abilities and prices are LiteLLM's, and display names are those of
 * Pydantic's genai-prices, which also prices the models that LiteLLM lacks.
 *
 *     npm run known-models -- model_prices_and_context_window.json
 */
import { readFileSync, writeFileSync } from "node:fs";
import { calcPrice, findProvider, type TieredPrices } from "@pydantic/genai-prices";
import type { KnownModel } from "../lib/models/knowledge/known-models.ts";
import type { ModelPrice, Rates } from "../lib/models/model.ts";

type Entry = Record<string, unknown>;

const OUTPUT = "lib/models/knowledge/known-models.json";
/** Each of Parlor's catalogues, with its provider's id in LiteLLM and in genai-prices. */
const SOURCES = {
  openai: ["openai", "openai"],
  anthropic: ["anthropic", "anthropic"],
  google: ["gemini", "google"],
  deepseek: ["deepseek", "deepseek"],
  groq: ["groq", "groq"],
  mistral: ["mistral", "mistral"],
  xai: ["xai", "x-ai"],
  together: ["together_ai", "together"],
  cerebras: ["cerebras", "cerebras"],
  perplexity: ["perplexity", "perplexity"],
} as const;

const today = new Date().toISOString().slice(0, 10);
const count = (value: unknown): number | undefined => (typeof value === "number" && value > 0 ? value : undefined);
const perMillion = (value: unknown): number | undefined =>
  typeof value === "number" ? Math.round(value * 1e12) / 1e6 : undefined;

function ratesOf(entry: Entry, suffix = ""): Rates | undefined {
  const input = perMillion(entry[`input_cost_per_token${suffix}`]);
  if (input === undefined) return undefined;
  return {
    input,
    output: perMillion(entry[`output_cost_per_token${suffix}`]) ?? 0,
    cachedInput: perMillion(entry[`cache_read_input_token_cost${suffix}`]),
    cacheWrite: perMillion(entry[`cache_creation_input_token_cost${suffix}`]) || undefined,
  };
}

function priceOf(entry: Entry): ModelPrice | undefined {
  const rates = ratesOf(entry);
  const tier = Object.keys(entry)
    .map((key) => /^input_cost_per_token(_above_(\d+)k_tokens)$/.exec(key))
    .find(Boolean);
  const longRates = tier && ratesOf(entry, tier[1]);
  const long = longRates ? { above: Number(tier[2]) * 1000, ...longRates } : undefined;
  return rates && { ...rates, long, imageOutput: perMillion(entry.output_cost_per_image_token) };
}

/**
 * LiteLLM names the levels, or flags those beyond the usual three. Of Groq's, Cerebras's and xAI's it says nothing, so
 * theirs are from the documentation of the AI SDK's providers. The SDK itself maps efforts for Anthropic and Google.
 */
function effortsOf(entry: Entry, name: string): string[] | undefined {
  const provider = String(entry.litellm_provider);
  if (!entry.supports_reasoning || ["anthropic", "gemini"].includes(provider)) return undefined;
  if (entry.reasoning_effort_levels) return entry.reasoning_effort_levels as string[];
  const usual = ["low", "medium", "high"];
  if (provider === "openai")
    return ["none", "minimal", ...usual, "xhigh"].filter(
      (level) => entry[`supports_${level}_reasoning_effort`] ?? usual.includes(level),
    );
  if (provider === "xai") return /^grok-(4\.20(?!.*agent)|build|code)/.test(name) ? [] : usual;
  if (name.includes("gpt-oss")) return usual;
  return ["groq", "cerebras"].includes(provider) ? ["none", ...usual] : undefined;
}

function fromLiteLlm(entry: Entry, name: string): KnownModel {
  const price = priceOf(entry);
  const outputs = (entry.supported_output_modalities ?? ["text"]) as string[];
  const endpoints = (entry.supported_endpoints ?? []) as string[];
  const makesImages =
    outputs.includes("image") && outputs.includes("text") && endpoints.includes("/v1/chat/completions");
  const chats = makesImages || (["chat", "responses"].includes(String(entry.mode)) && outputs.includes("text"));
  if (!chats) return { chats: false, price: entry.mode === "embedding" ? price : undefined };
  // An entry that says nothing of tools has not been filled in, so a missing ability proves nothing there.
  const isDescribed = entry.supports_function_calling !== undefined;
  return {
    contextSize: count(entry.max_input_tokens),
    maxOutput: count(entry.max_output_tokens),
    tools: entry.supports_function_calling as boolean | undefined,
    reasoning: (entry.supports_reasoning as boolean | undefined) ?? (isDescribed ? false : undefined),
    efforts: effortsOf(entry, name),
    adaptiveThinking: entry.supports_adaptive_thinking ? true : undefined,
    vision: (entry.supports_vision as boolean | undefined) ?? (isDescribed ? false : undefined),
    makesImages: makesImages || undefined,
    retired: String(entry.deprecation_date ?? "9") <= today || undefined,
    price,
  };
}

function fromGenaiPrices(providerId: string, name: string): KnownModel {
  const found = calcPrice({}, name, { providerId });
  if (!found) return {};
  const rate = (key: string): number | undefined => {
    const value: number | TieredPrices | undefined = found.model_price[key];
    return typeof value === "object" ? value.base : value;
  };
  const input = rate("input_mtok");
  const output = rate("output_mtok") ?? 0;
  // Its patterns also match a model's variants, which must not all get one name.
  const isSameModel = found.model.id.replaceAll(".", "-") === name.replaceAll(".", "-");
  // What an alias stands for changes, and its name in the source lags behind.
  const title = isSameModel && !name.endsWith("-latest") ? found.model.name?.replace(/^gpt /, "GPT-") : undefined;
  return {
    title: title === name ? undefined : title,
    contextSize: found.model.context_window,
    price: input === undefined ? undefined : { input, output, cachedInput: rate("cache_read_mtok") },
  };
}

function catalogOf(entries: [string, Entry][], liteLlmId: string, genaiId: string): [string, KnownModel][] {
  const models = new Map<string, KnownModel>();
  for (const [key, entry] of entries) {
    const name = key.replace(`${liteLlmId}/`, "");
    // Such keys are prices for an image's size or for a fine-tuned model, not names.
    if (entry.litellm_provider !== liteLlmId || /\d+-x-\d+|^ft:|^together-ai-/.test(name)) continue;
    const model = fromLiteLlm(entry, name);
    const other = model.chats === false ? {} : fromGenaiPrices(genaiId, name);
    const { title, contextSize, price } = other;
    models.set(name, { title, ...model, contextSize: model.contextSize ?? contextSize, price: model.price ?? price });
  }
  for (const { id } of findProvider({ providerId: genaiId })?.models ?? []) {
    const isResold = genaiId === "google" && id.startsWith("claude");
    if (id.startsWith("ft:")) continue;
    const model = models.has(id) || isResold ? undefined : fromGenaiPrices(genaiId, id);
    if (model?.price?.output) models.set(id, model);
  }
  return [...models].sort(([first], [second]) => first.localeCompare(second, "en"));
}

const [path] = process.argv.slice(2);
if (!path) throw new Error("Give the path of LiteLLM's model_prices_and_context_window.json.");
const entries = Object.entries(JSON.parse(readFileSync(path, "utf8")) as Record<string, Entry>);
// One model on a line, so that a refresh gives a readable diff.
const catalogs = Object.entries(SOURCES).map(([catalog, [liteLlmId, genaiId]]) => {
  const lines = catalogOf(entries, liteLlmId, genaiId).map(
    ([name, model]) => `${JSON.stringify(name)}:${JSON.stringify(model)}`,
  );
  return `"${catalog}":{\n${lines.join(",\n")}\n}`;
});
writeFileSync(OUTPUT, `{"asOf":"${today}","catalogs":{\n${catalogs.join(",\n")}\n}}\n`);
