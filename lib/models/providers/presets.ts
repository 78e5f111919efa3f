import type { ProtocolName } from "@/lib/models/protocols";

/** The defaults for one kind of provider. */
export interface Preset {
  name: string;
  protocol: ProtocolName;
  /** Empty if the admin must give one. */
  baseUrl: string;
  /** Runs on the user's own hardware: it needs no key, and may have to load a model first. */
  local?: boolean;
  /** Picks an everyday model from a long list when no default is set. */
  preferred?: RegExp;
}

export const presets = {
  openai: {
    name: "OpenAI",
    protocol: "responses",
    baseUrl: "https://api.openai.com/v1",
    preferred: /^gpt-[\d.]+o?-mini$/,
  },
  anthropic: { name: "Anthropic", protocol: "anthropic", baseUrl: "https://api.anthropic.com/v1", preferred: /sonnet/ },
  google: {
    name: "Google",
    protocol: "google",
    baseUrl: "https://generativelanguage.googleapis.com/v1beta",
    preferred: /^gemini-flash-latest$/,
  },
  ollama: { name: "Ollama", protocol: "ollama", baseUrl: "http://127.0.0.1:11434", local: true },
  lmstudio: { name: "LM Studio", protocol: "chat-completions", baseUrl: "http://127.0.0.1:1234/v1", local: true },
  llamacpp: { name: "llama.cpp", protocol: "chat-completions", baseUrl: "http://127.0.0.1:8080/v1", local: true },
  vllm: { name: "vLLM", protocol: "chat-completions", baseUrl: "http://127.0.0.1:8000/v1", local: true },
  openrouter: { name: "OpenRouter", protocol: "chat-completions", baseUrl: "https://openrouter.ai/api/v1" },
  deepseek: { name: "DeepSeek", protocol: "chat-completions", baseUrl: "https://api.deepseek.com/v1" },
  groq: { name: "Groq", protocol: "chat-completions", baseUrl: "https://api.groq.com/openai/v1" },
  compatible: { name: "OpenAI-compatible", protocol: "chat-completions", baseUrl: "", local: true },
} satisfies Record<string, Preset>;

export type PresetId = keyof typeof presets;
export const presetIds = Object.keys(presets) as [PresetId, ...PresetId[]];

export const DEMO_MODEL = "demo/scripted";
export const DEMO_NAME = "Offline demo (not a language model)";

export const suggestedOllamaModels = ["llama3.2:1b", "gemma3:1b", "deepseek-r1:1.5b"];

/** Splits `provider/model` at the first slash. */
export function splitModelId(id: string): { providerId: string; name: string } {
  const slash = id.indexOf("/");
  return { providerId: id.slice(0, Math.max(slash, 0)), name: id.slice(slash + 1) };
}
