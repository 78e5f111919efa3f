import type { PresetId } from "@/lib/models/providers/presets";

/** Where each hosted provider's keys are made. */
export const keyPages = {
  openai: "https://platform.openai.com/api-keys",
  anthropic: "https://console.anthropic.com/settings/keys",
  google: "https://aistudio.google.com/apikey",
  openrouter: "https://openrouter.ai/settings/keys",
  groq: "https://console.groq.com/keys",
  deepseek: "https://platform.deepseek.com/api_keys",
  mistral: "https://console.mistral.ai/api-keys",
  xai: "https://console.x.ai",
  together: "https://api.together.ai/settings/api-keys",
} satisfies Partial<Record<PresetId, string>>;

export type HostedPreset = keyof typeof keyPages;

// A plain "sk-" is used by DeepSeek and by many others. A key must never be sent to a company that was only guessed.
const keyPatterns: [RegExp, HostedPreset][] = [
  [/^sk-ant-/, "anthropic"],
  [/^sk-or-/, "openrouter"],
  [/^gsk_/, "groq"],
  [/^xai-/, "xai"],
  [/^tgp_/, "together"],
  [/^(AIza|AQ\.)/, "google"],
  [/^sk-(proj|svcacct)-|^sk-.*T3BlbkFJ/, "openai"],
];

/**
 * Extracts an API key from pasted text, which may be a line of a settings file or a header. `preset` is the key's
 * provider, if the key's format identifies one.
 */
export function readKey(pasted: string): { key: string; preset: HostedPreset | undefined } {
  const key = pasted
    .replace(/[\u200b-\u200d\ufeff]/g, "")
    .trim()
    .replace(/^(export\s+)?\w*API_KEY\s*[=:]\s*/i, "")
    .replace(/^(Authorization:\s*)?Bearer\s+/i, "")
    .replace(/^["'“‘`](.*)["'”’`][,;]?$/, "$1");
  return { key, preset: keyPatterns.find(([pattern]) => pattern.test(key))?.[1] };
}
