import type { ProtocolName } from "@/lib/models/protocols";

/** The defaults for one kind of provider. */
export interface Preset {
  name: string;
  protocol: ProtocolName;
  /** Empty if the admin must give one. */
  baseUrl: string;
  /** Runs on the user's own hardware: it needs no key, and may have to load a model first. */
  local?: boolean;
  /** The part of the shipped catalogue that describes its models. */
  catalog?: string;
  /** The window to assume for a model that nobody describes: one that has just come out. Default: 8,192. */
  contextSize?: number;
  /** A name that the provider keeps pointing at a current model for everyday use. */
  alias?: string;
  /** Its hosts. A provider that was set up as OpenAI or as compatible, and is at one of them, gets this preset's rules. */
  hosts?: RegExp;
}

/** A hosted provider that speaks Chat Completions. */
const hosted = (name: string, protocol: ProtocolName, baseUrl: string, catalog?: string): Preset => ({
  name,
  protocol,
  baseUrl,
  catalog,
  contextSize: 128_000,
  hosts: new RegExp(`^${new URL(baseUrl).hostname.replaceAll(".", "\\.")}$`),
});

export const presets = {
  openai: {
    name: "OpenAI",
    protocol: "responses",
    baseUrl: "https://api.openai.com/v1",
    catalog: "openai",
    contextSize: 272_000,
  },
  anthropic: {
    name: "Anthropic",
    protocol: "anthropic",
    baseUrl: "https://api.anthropic.com/v1",
    catalog: "anthropic",
    contextSize: 200_000,
  },
  google: {
    name: "Google",
    protocol: "google",
    baseUrl: "https://generativelanguage.googleapis.com/v1beta",
    catalog: "google",
    contextSize: 1_048_576,
    alias: "gemini-flash-latest",
  },
  ollama: { name: "Ollama", protocol: "ollama", baseUrl: "http://127.0.0.1:11434", local: true },
  lmstudio: { name: "LM Studio", protocol: "lmstudio", baseUrl: "http://127.0.0.1:1234/v1", local: true },
  llamacpp: { name: "llama.cpp", protocol: "llamacpp", baseUrl: "http://127.0.0.1:8080/v1", local: true },
  vllm: { name: "vLLM", protocol: "chat-completions", baseUrl: "http://127.0.0.1:8000/v1", local: true },
  openrouter: hosted("OpenRouter", "openrouter", "https://openrouter.ai/api/v1"),
  deepseek: hosted("DeepSeek", "deepseek", "https://api.deepseek.com/v1", "deepseek"),
  groq: hosted("Groq", "groq", "https://api.groq.com/openai/v1", "groq"),
  azure: {
    name: "Azure OpenAI",
    protocol: "azure",
    baseUrl: "",
    catalog: "openai",
    contextSize: 128_000,
    hosts: /\.(openai|cognitiveservices|services\.ai)\.azure\.(com|us)$/,
  },
  mistral: { ...hosted("Mistral", "mistral", "https://api.mistral.ai/v1", "mistral"), alias: "mistral-small-latest" },
  xai: hosted("xAI", "xai", "https://api.x.ai/v1", "xai"),
  together: {
    ...hosted("Together", "groq", "https://api.together.xyz/v1", "together"),
    hosts: /^api\.together\.(xyz|ai)$/,
  },
  cerebras: hosted("Cerebras", "groq", "https://api.cerebras.ai/v1", "cerebras"),
  perplexity: { ...hosted("Perplexity", "perplexity", "https://api.perplexity.ai", "perplexity"), alias: "sonar" },
  compatible: { name: "OpenAI-compatible", protocol: "chat-completions", baseUrl: "", local: true },
  responses: {
    name: "OpenAI-compatible (Responses)",
    protocol: "responses",
    baseUrl: "",
    catalog: "openai",
    contextSize: 128_000,
  },
} satisfies Record<string, Preset>;

export type PresetId = keyof typeof presets;
export const presetIds = Object.keys(presets) as [PresetId, ...PresetId[]];

export const DEMO_NAME = "Offline demo (not a language model)";

export const suggestedOllamaModels = ["llama3.2:1b", "gemma3:1b", "deepseek-r1:1.5b"];
