import { withAccounting } from "@/lib/access/usage/service-calls";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { usageOf } from "@/lib/base/message/parts";
import { withTimeout } from "@/lib/base/process/with-timeout";
import type { Owner } from "@/lib/platform/actor";
import { type SearchResult, type SearchService, serviceKinds } from "./search-services";

const SEARCH_MS = 20_000;

/** Whose search it is. */
export interface Searcher {
  owner: Owner;
  conversationId?: string | null;
  signal: AbortSignal;
}

/** One search, counted in the owner's usage. Throws GENERATION_FAILED with the service's fault. */
export async function searchWith(
  service: SearchService,
  query: string,
  { owner, conversationId, signal: outer }: Searcher,
): Promise<SearchResult[]> {
  const timedOut = (): Error =>
    new Error(`${new URL(service.baseUrl).host} did not answer within ${SEARCH_MS / 1000} s.`);
  const search = (signal: AbortSignal): Promise<SearchResult[]> =>
    serviceKinds[service.name].search(service, query, signal);
  const usage = { ...usageOf(), estimatedCostUsd: service.name === "searxng" ? 0 : null };
  const call = { model: service.name, purpose: "web-search", conversationId } as const;
  const { results } = await withAccounting(owner, call, async () => {
    try {
      return { usage, results: await withTimeout(SEARCH_MS, timedOut, search, outer) };
    } catch (error) {
      outer.throwIfAborted();
      throw new ParlorError("GENERATION_FAILED", (error as Error).message, { cause: "web-search" });
    }
  });
  return results;
}
