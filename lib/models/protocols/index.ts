import { anthropic } from "./anthropic";
import { chatCompletions } from "./chat-completions";
import { google } from "./google";
import { ollama } from "./ollama";
import { responses } from "./responses";

/** The protocols that a provider's preset can name. Each loads its SDK only when it first sends. */
export const protocols = { "chat-completions": chatCompletions, responses, anthropic, google, ollama };

export type ProtocolName = keyof typeof protocols;
