import { z } from "zod";
import type { Endpoint, ListedModel } from "@/lib/models/model";
import { chatProtocol, hosted } from "@/lib/models/protocol-kit/chat-protocol";
import { renamed, withReasoningAs } from "@/lib/models/protocol-kit/chat-request";
import { fetchModelList, seemsToChat } from "@/lib/models/protocol-kit/model-list";
import { askProvider } from "@/lib/models/transport/ask-provider";

const deployments = z.object({ data: z.array(z.object({ id: z.string(), model: z.string() })) });

/** Azure OpenAI's v1 API, where a model is called by the name of its deployment. */
export const azure = chatProtocol({
  name: "azure",
  ...hosted,
  adaptBody: (body, _model, request) => renamed(withReasoningAs(body, request), "max_tokens", "max_completion_tokens"),
  // A token of Microsoft Entra is a JWT.
  keyHeaders: (key): Record<string, string> =>
    key.startsWith("eyJ") ? { authorization: `Bearer ${key}` } : { "api-key": key },
  listModels,
});

/** The v1 API lists every model that could be deployed. Only an older route lists those that are. */
async function listModels(endpoint: Endpoint): Promise<ListedModel[]> {
  const older = { ...endpoint, baseUrl: endpoint.baseUrl.replace(/\/v1$/, "") };
  const answer = await askProvider(older, "/deployments?api-version=2023-03-15-preview").catch(() => undefined);
  const deployed = deployments.safeParse(answer).data?.data;
  if (!deployed) return fetchModelList(endpoint, "/models");
  const models: ListedModel[] = [];
  for (const { id, model } of deployed)
    if (await seemsToChat(endpoint, model)) models.push({ name: id, knownAs: model });
  return models;
}
