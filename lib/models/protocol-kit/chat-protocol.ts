import type { HistoryRules, Model, Protocol } from "@/lib/models/model";
import type { ModelRequest } from "@/lib/models/model-request";
import { sendRequest } from "@/lib/models/transport/transport";
import { readChatReply } from "./chat-reply";
import { type ChatBody, writeChatRequest } from "./chat-request";
import { chatWorkarounds } from "./chat-workarounds";
import { embedLikeOpenAi } from "./embeddings";
import { fetchModelList } from "./model-list";
import { openAiMedia } from "./openai-media";
import { openAiSchemas } from "./schema-rules";

/** How one provider's Chat Completions differs from the usual. */
export interface Dialect extends Partial<Protocol> {
  name: string;
  /** Turns a request in the usual form into one that the provider takes. */
  adaptBody?(body: ChatBody, model: Model, request: ModelRequest): ChatBody;
}

export const MISTRAL_CALL_ID = /^[A-Za-z0-9]{9}$/;

// Mistral's models keep their rules wherever they are served, because those are in their chat template.
const isMistrals = (modelName: string): boolean => /stral|pixtral|mixtral/i.test(modelName);

export const chatHistory = {
  callIds: (modelName) => (isMistrals(modelName) ? MISTRAL_CALL_ID : /^.{1,40}$/),
  needsAnswerAfterTool: isMistrals,
} satisfies HistoryRules;

/** What the hosted providers have in common. */
export const hosted = { forbidsTools: true, history: { ...chatHistory, userFirst: true } } satisfies Partial<Dialect>;

/** OpenAI's older API, which nearly every other server speaks too, each in its own way. */
export function chatProtocol({ adaptBody = (body) => body, ...own }: Dialect): Protocol {
  return {
    async send(model, request, exchange) {
      const { endpoint } = model;
      const { body: usual, warnings } = await writeChatRequest(model, request);
      const body = chatWorkarounds
        .filter(({ name }) => request.workarounds?.includes(name))
        .reduce((sofar, { apply }) => apply(sofar, request), adaptBody(usual, model, request));
      const url = `${endpoint.baseUrl}/chat/completions`;
      const response = await sendRequest(endpoint, { ...exchange, url, body: JSON.stringify(body) });
      const result = await readChatReply(endpoint, response, request, exchange);
      return { ...result, warnings: [...warnings, ...result.warnings] };
    },
    listModels: (endpoint) => fetchModelList(endpoint, "/models"),
    embed: embedLikeOpenAi,
    ...openAiMedia,
    schemas: openAiSchemas,
    media: {
      kinds: ["image", "audio", "video"],
      takenByDefault: false,
      imagesInToolResults: false,
      audioFormats: { mediaTypes: /\/(wav|mpeg)$/, names: "WAV or MP3" },
    },
    history: chatHistory,
    workarounds: chatWorkarounds,
    ...own,
  };
}
