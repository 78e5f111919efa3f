import type { Failure } from "@/lib/base/message/outcome";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { listModels } from "./model-lists";
import { loadProviders, type Provider, publicBaseUrl } from "./providers";

/** What an admin may see of a provider: never its key, nor the values of its headers. */
export interface ProviderSummary extends Pick<
  Provider,
  "id" | "name" | "preset" | "source" | "baseUrl" | "defaultModel" | "contextSize"
> {
  hasKey: boolean;
  headerNames: string[];
  /** The names of the provider's chat models, from its last successful listing. */
  models: string[];
  /** Why the latest listing failed, if it did. */
  problem: Failure | null;
}

export async function summarize(provider: Provider): Promise<ProviderSummary> {
  const { id, name, preset, source, baseUrl, defaultModel, contextSize, apiKey, headers } = provider;
  const { value = [], failure = null } = await listModels(provider, { stale: false });
  const models = value.map((model) => model.name);
  return {
    id,
    name,
    preset,
    source,
    baseUrl: publicBaseUrl(baseUrl),
    defaultModel,
    contextSize,
    hasKey: Boolean(apiKey),
    headerNames: Object.keys(headers),
    models,
    problem: failure,
  };
}

export async function listProviders(actor: Actor): Promise<ProviderSummary[]> {
  requireAdmin(actor);
  const summaries = await Promise.all((await loadProviders()).map(summarize));
  return summaries.filter(({ source, problem }) => source !== "found" || !problem);
}
