import type { Endpoint, ListedModel } from "@/lib/models/model";
import { cachedAnswer, type CachedResponse } from "./answer-cache";

/** A provider's models, briefly cached. The built-in engine's are never cached, as a CLI command may change them. */
export async function listModels(
  endpoint: Endpoint,
  { stale }: { stale: boolean },
): Promise<CachedResponse<ListedModel[]>> {
  const list = (): Promise<ListedModel[]> => endpoint.protocol.listModels(endpoint);
  return endpoint.protocol.builtIn ? { value: await list() } : cachedAnswer(endpoint, "models", list, { stale });
}

/** What the provider says when it is asked about one model. Undefined if its protocol has no such question. */
export async function describedModel(endpoint: Endpoint, name: string): Promise<ListedModel | undefined> {
  const { describeModel } = endpoint.protocol;
  if (!describeModel) return undefined;
  return (await cachedAnswer(endpoint, `about ${name}`, () => describeModel(endpoint, name), { stale: true })).value;
}
