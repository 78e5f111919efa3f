export const FALLBACK_CONTEXT_SIZE = 8192;

/**
 * Input limits of hosted models, in tokens, as of December 2026. The first match wins. Open-weight models are left
 * out: their window is whatever their server was started with.
 */
const knownModels: [RegExp, number][] = [
  [/^gpt-5.*-chat/, 128_000],
  [/^gpt-5/, 272_000],
  [/^gpt-4\.1/, 1_047_576],
  [/^(chat)?gpt-4(o|-turbo)|^o1-(mini|preview)/, 128_000],
  [/^gpt-3\.5-turbo/, 16_385],
  [/^o[134](-|$)/, 200_000],
  [/^claude-/, 200_000],
  [/^gemini-/, 1_048_576],
  [/^deepseek-v4/, 1_000_000],
  [/^deepseek-(chat|reasoner)$/, 128_000],
];

export function knownContextSize(modelName: string): number | undefined {
  const name = modelName.slice(modelName.lastIndexOf("/") + 1);
  return knownModels.find(([pattern]) => pattern.test(name))?.[1];
}
