import type { Protocol } from "@/lib/models/model";
import { fetchModelList } from "@/lib/models/protocol-kit/model-list";
import { strictOutput } from "@/lib/models/protocol-kit/schema-rules";
import type { SdkProvider } from "@/lib/models/protocol-kit/send-through-sdk";
import { toolSchema } from "@/lib/models/protocol-kit/tool-schema";

/** Anthropic's Messages API. */
export const anthropic: Protocol = {
  name: "anthropic",
  async send(model, request, exchange) {
    const { createAnthropic } = await import("@ai-sdk/anthropic");
    const { sendThroughSdk } = await import("@/lib/models/protocol-kit/send-through-sdk");
    const provider: SdkProvider = {
      name: "anthropic",
      createModel: (name, settings) => createAnthropic(settings)(name),
    };
    return sendThroughSdk(provider, model, request, exchange);
  },
  keyHeaders: (apiKey) => ({ "x-api-key": apiKey, "anthropic-version": "2023-06-01" }),
  listModels: (endpoint) => fetchModelList(endpoint, "/models?limit=1000"),
  schemas: {
    forTool: toolSchema,
    // Anthropic closes every object, so a schema that cannot be closed, such as a map, would come back empty.
    forOutput: (schema) => strictOutput(schema, { allRequired: false }),
  },
  media: { kinds: ["image"], takenByDefault: true, imagesInToolResults: true, scaledImagesOnly: true },
  callIdPattern: /^[\w-]*$/,
};
