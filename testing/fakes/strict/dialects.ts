import { anthropic } from "./anthropic/anthropic.ts";
import { azure } from "./chat/azure.ts";
import { cerebras } from "./chat/cerebras.ts";
import { deepseek } from "./chat/deepseek.ts";
import { groq } from "./chat/groq.ts";
import { mistral } from "./chat/mistral.ts";
import { openrouter } from "./chat/openrouter.ts";
import { perplexity } from "./chat/perplexity.ts";
import { together } from "./chat/together.ts";
import { xai } from "./chat/xai.ts";
import type { Dialect } from "./dialect.ts";
import { google } from "./google/google.ts";
import { openai } from "./responses/openai.ts";

export const dialects = {
  openai,
  azure,
  anthropic,
  google,
  openrouter,
  groq,
  deepseek,
  mistral,
  xai,
  together,
  cerebras,
  perplexity,
} satisfies Record<string, Dialect>;

export type StrictPreset = keyof typeof dialects;
export const strictPresets = Object.keys(dialects) as StrictPreset[];
