import { anthropic } from "./anthropic";
import { azure } from "./azure";
import { chatCompletions } from "./chat-completions";
import { deepseek } from "./deepseek";
import { google } from "./google";
import { groq } from "./groq";
import { llamacpp } from "./llamacpp";
import { lmstudio } from "./lmstudio";
import { mistral } from "./mistral";
import { ollama } from "./ollama";
import { openrouter } from "./openrouter";
import { perplexity } from "./perplexity";
import { responses } from "./responses";
import { xai } from "./xai";

/** The protocols that a provider's preset can name. Each loads its SDK only when it first sends. */
export const protocols = {
  "chat-completions": chatCompletions,
  responses,
  anthropic,
  google,
  ollama,
  azure,
  deepseek,
  groq,
  llamacpp,
  lmstudio,
  mistral,
  openrouter,
  perplexity,
  xai,
};

export type ProtocolName = keyof typeof protocols;
