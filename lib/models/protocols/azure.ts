import { z } from "zod";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { learn, lessonsOf } from "@/lib/models/knowledge/lessons";
import type { Endpoint, ListedModel, Model, Protocol } from "@/lib/models/model";
import type { Exchange, ModelRequest, RawResult } from "@/lib/models/model-request";
import { chatProtocol, hosted } from "@/lib/models/protocol-kit/chat-protocol";
import { renamed, withReasoningAs } from "@/lib/models/protocol-kit/chat-request";
import { chatWorkarounds } from "@/lib/models/protocol-kit/chat-workarounds";
import { fetchModelList, seemsToChat } from "@/lib/models/protocol-kit/model-list";
import { askProvider } from "@/lib/models/transport/ask-provider";
import { NO_SUMMARIES, sendResponses } from "./responses";

const deployments = z.object({ data: z.array(z.object({ id: z.string(), model: z.string() })) });

const NO_RESPONSES = "no responses";

// A token of Microsoft Entra is a JWT.
const keyHeaders = (key: string): Record<string, string> =>
  key.startsWith("eyJ") ? { authorization: `Bearer ${key}` } : { "api-key": key };

const chat = chatProtocol({
  name: "azure",
  ...hosted,
  adaptBody: (body, _model, request) => renamed(withReasoningAs(body, request), "max_tokens", "max_completion_tokens"),
  keyHeaders,
  listModels,
});

/** Azure OpenAI's v1 API, where a model is called by the name of its deployment. */
export const azure: Protocol = { ...chat, send, workarounds: [...chatWorkarounds, NO_SUMMARIES] };

/** Only through Responses do OpenAI's models show their reasoning, or call tools while they reason. */
async function send(model: Model, request: ModelRequest, exchange: Exchange): Promise<RawResult> {
  if (!model.reasoning || lessonsOf(model).includes(NO_RESPONSES)) return chat.send(model, request, exchange);
  try {
    return await sendResponses(model, request, exchange, keyHeaders(model.endpoint.apiKey ?? ""));
  } catch (error) {
    // Some regions and gateways lack that route.
    if (!isParlorError(error) || error.details?.cause !== "bad-url") throw error;
    learn(model, NO_RESPONSES);
    throw new ParlorError(error.code, error.message, { ...error.details, retryable: true, retryAfterMs: 0 });
  }
}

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
