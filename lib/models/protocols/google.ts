import { isObject, type JsonSchema } from "@/lib/models/json-schema/json-schema";
import { mapSchema } from "@/lib/models/json-schema/map-schema";
import type { Protocol } from "@/lib/models/model";
import { makeGeminiImages } from "@/lib/models/protocol-kit/gemini-images";
import { fetchModelList } from "@/lib/models/protocol-kit/model-list";
import type { SdkProvider } from "@/lib/models/protocol-kit/send-through-sdk";
import { modernSchema, toolSchema } from "@/lib/models/protocol-kit/tool-schema";
import { whenRefused } from "@/lib/models/protocol-kit/workarounds";

const NO_THOUGHTS = whenRefused("includeThoughts", "no thoughts", /thinking|thoughts/i);

/** Google's Gemini API. */
export const google: Protocol = {
  name: "google",
  async send(model, request, exchange) {
    const { createGoogleGenerativeAI, google: sdk } = await import("@ai-sdk/google");
    const { sendThroughSdk } = await import("@/lib/models/protocol-kit/send-through-sdk");
    const thinks = model.reasoning !== false && request.options.reasoningEffort !== "none";
    const showsThoughts = thinks && !request.workarounds?.includes(NO_THOUGHTS.name);
    const provider: SdkProvider = {
      name: "google",
      createModel: (name, settings) => createGoogleGenerativeAI(settings)(name),
      searchTool: () => ({ google_search: sdk.tools.googleSearch({}) }),
      options: showsThoughts ? { thinkingConfig: { includeThoughts: true } } : {},
    };
    return sendThroughSdk(provider, model, request, exchange);
  },
  keyHeaders: (apiKey) => ({ "x-goog-api-key": apiKey }),
  listModels: (endpoint) => fetchModelList(endpoint, "/models?pageSize=1000"),
  makeImages: makeGeminiImages,
  schemas: {
    forTool: (schema) => mapSchema(toolSchema(schema), forGemini),
    forOutput: (schema) => ({ schema: mapSchema(modernSchema(schema), forGemini), strict: false }),
  },
  media: { kinds: ["image", "audio", "video"], takenByDefault: true, imagesInToolResults: true, takesPdf: true },
  history: { userFirst: true },
  workarounds: [NO_THOUGHTS],
  forbidsTools: true,
  searchesWeb: true,
};

/** Gemini knows neither `const` nor a required name without a property. */
function forGemini({ const: constant, ...node }: JsonSchema): JsonSchema {
  const { required, properties } = node;
  if (constant !== undefined) node.enum = [constant];
  if (Array.isArray(required) && node.type === "object")
    node.required = required.filter((name: string) => isObject(properties) && Object.hasOwn(properties, name));
  return node;
}
