import type { Protocol } from "@/lib/models/model";
import { embedLikeOpenAi } from "@/lib/models/protocol-kit/embeddings";
import { fetchModelList } from "@/lib/models/protocol-kit/model-list";
import { openAiSchemas } from "@/lib/models/protocol-kit/schema-rules";
import type { SdkProvider } from "@/lib/models/protocol-kit/send-through-sdk";

/** OpenAI's Responses API. */
export const responses: Protocol = {
  name: "responses",
  async send(model, request, exchange) {
    const { createOpenAI } = await import("@ai-sdk/openai");
    const { sendThroughSdk } = await import("@/lib/models/protocol-kit/send-through-sdk");
    const provider: SdkProvider = {
      name: "openai",
      createModel: (name, settings) => createOpenAI(settings).responses(name),
      // Without store: false, OpenAI keeps every chat.
      options: { store: false, ...(request.output && { strictJsonSchema: request.output.strict }) },
      // OpenAI's strict mode would make every property of a tool's schema required.
      toolFields: { strict: false },
    };
    return sendThroughSdk(provider, model, request, exchange);
  },
  listModels: (endpoint) => fetchModelList(endpoint, "/models"),
  embed: embedLikeOpenAi,
  schemas: openAiSchemas,
  media: { kinds: ["image"], takenByDefault: true, imagesInToolResults: true },
};
