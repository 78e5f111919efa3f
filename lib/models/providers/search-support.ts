import { learn, lessonsOf } from "@/lib/models/knowledge/lessons";
import type { Model } from "@/lib/models/model";

const NO_SEARCH = "no web search";

/** Whether a provider's refusal is about its own search of the web. */
export const refusesSearch = (message: string): boolean =>
  /web.?search|google.?search|grounding|search tool/i.test(message);

export const rememberSearchRefusal = (model: Model): void => learn(model, NO_SEARCH);

export function providerSearches(model: Model): boolean {
  const { protocol, local, isGateway } = model.endpoint;
  // A server on this machine that borrows a provider's protocol may ignore the search without a word.
  const isStandIn = local && isGateway;
  return protocol.searchesWeb === true && !isStandIn && !lessonsOf(model).includes(NO_SEARCH);
}
