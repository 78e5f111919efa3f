import { z } from "zod";
import type { Endpoint, ListedModel } from "@/lib/models/model";
import { chatProtocol } from "@/lib/models/protocol-kit/chat-protocol";
import { fetchModelList, imagesIf, lenient, listedSize } from "@/lib/models/protocol-kit/model-list";
import { askProvider } from "@/lib/models/transport/ask-provider";

// What LM Studio gives a model that it loads on demand, unless the user has saved another size for it.
const DEFAULT_CONTEXT = 4096;

const likelySize = (trained: number | undefined): number => Math.min(trained ?? Infinity, DEFAULT_CONTEXT);

/** The list of LM Studio 0.4 and later. */
const listV1 = z.object({
  models: z.array(
    z
      .object({
        key: z.string(),
        type: z.string(),
        display_name: lenient(z.string()),
        max_context_length: listedSize,
        loaded_instances: lenient(z.array(z.object({ config: z.object({ context_length: listedSize }) }))),
        capabilities: lenient(z.object({ vision: lenient(z.boolean()), trained_for_tool_use: lenient(z.boolean()) })),
      })
      .transform((model) => ({
        type: model.type,
        name: model.key,
        title: model.display_name,
        contextSize: model.loaded_instances?.[0]?.config.context_length,
        likelyContextSize: likelySize(model.max_context_length),
        inputs: imagesIf(model.capabilities?.vision),
        // LM Studio describes tools in the prompt to a model that was not trained for them.
        tools: model.capabilities?.trained_for_tool_use || undefined,
      })),
  ),
});

const listV0 = z.object({
  data: z.array(
    z
      .object({
        id: z.string(),
        type: z.string(),
        state: lenient(z.string()),
        max_context_length: listedSize,
        loaded_context_length: listedSize,
      })
      .transform(({ id, type, state, max_context_length: trained, loaded_context_length: loaded }) => ({
        type,
        name: id,
        contextSize: loaded ?? (state === "loaded" ? trained : undefined),
        likelyContextSize: likelySize(trained),
        inputs: imagesIf(type === "vlm"),
      })),
  ),
});

/** LM Studio, which gives a model's window only in its own API. */
export const lmstudio = chatProtocol({
  name: "lmstudio",
  oneMachine: true,
  listModels: async (endpoint) => (await ownList(endpoint)) ?? fetchModelList(endpoint, "/models"),
  loadedContextSize: async (endpoint, name) =>
    (await ownList(endpoint))?.find((model) => model.name === name)?.contextSize,
  windowAdvice: "load it in LM Studio with a greater context length",
});

async function ownList(endpoint: Endpoint): Promise<ListedModel[] | undefined> {
  const root = { ...endpoint, baseUrl: endpoint.baseUrl.replace(/\/v1$/, "") };
  const ask = (path: string): Promise<unknown> => askProvider(root, path).catch(() => undefined);
  const models =
    listV1.safeParse(await ask("/api/v1/models")).data?.models ??
    listV0.safeParse(await ask("/api/v0/models")).data?.data;
  return models?.flatMap(({ type, ...model }) => (type.startsWith("embedding") ? [] : [model]));
}
