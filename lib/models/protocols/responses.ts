import type { JSONObject } from "@ai-sdk/provider";
import type { Model, Protocol } from "@/lib/models/model";
import type { Exchange, ModelRequest, RawResult } from "@/lib/models/model-request";
import { embedLikeOpenAi } from "@/lib/models/protocol-kit/embeddings";
import { fetchModelList } from "@/lib/models/protocol-kit/model-list";
import { openAiMedia } from "@/lib/models/protocol-kit/openai-media";
import { openAiSchemas } from "@/lib/models/protocol-kit/schema-rules";
import type { SdkProvider } from "@/lib/models/protocol-kit/send-through-sdk";
import { whenRefused } from "@/lib/models/protocol-kit/workarounds";

// OpenAI shows reasoning only to an organization that it has verified.
export const NO_SUMMARIES = whenRefused("summary", "no reasoning summary", /reasoning.summar/i);

/** OpenAI's Responses API. */
export const responses: Protocol = {
  name: "responses",
  send: sendResponses,
  listModels: (endpoint) => fetchModelList(endpoint, "/models"),
  embed: embedLikeOpenAi,
  ...openAiMedia,
  schemas: openAiSchemas,
  media: { kinds: ["image"], takenByDefault: true, imagesInToolResults: true, takesPdf: true },
  history: { callIds: () => /^.{1,40}$/ },
  // The models that can answer without thinking do so by default.
  thinksUnasked: ({ efforts }) => !efforts?.includes("none"),
  workarounds: [NO_SUMMARIES],
  forbidsTools: true,
  searchesWeb: true,
};

/** `headers` are for a host that wants the key in another way. */
export async function sendResponses(
  model: Model,
  request: ModelRequest,
  exchange: Exchange,
  headers?: Record<string, string>,
): Promise<RawResult> {
  const { createOpenAI, openai: sdk } = await import("@ai-sdk/openai");
  const { sendThroughSdk } = await import("@/lib/models/protocol-kit/send-through-sdk");
  const provider: SdkProvider = {
    name: "openai",
    createModel: (name, settings) => createOpenAI({ ...settings, headers }).responses(name),
    options: {
      // Without this, OpenAI keeps every chat.
      store: false,
      ...(request.output && { strictJsonSchema: request.output.strict }),
      // The SDK goes by the name, which tells it nothing of a deployment or of a model that is newer than itself.
      ...(model.reasoning && { forceReasoning: true }),
      ...reasoningOf(model, request),
    },
    searchTool: () => ({ web_search: sdk.tools.webSearch() }),
    // OpenAI's strict mode would make every property of a tool's schema required.
    toolFields: { strict: false },
  };
  return sendThroughSdk(provider, model, request, exchange);
}

/** With an effort set, the SDK asks for a summary by itself. */
function reasoningOf({ reasoning }: Model, { options, workarounds }: ModelRequest): JSONObject {
  if (workarounds?.includes(NO_SUMMARIES.name)) return { reasoningSummary: null };
  // Of a model that the catalogue lacks, the SDK may know that it reasons, and otherwise leaves this out.
  return reasoning === false || options.reasoningEffort ? {} : { reasoningSummary: "auto" };
}
