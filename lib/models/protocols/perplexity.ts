import { loadKnownModels } from "@/lib/models/knowledge/known-models";
import type { ListedModel } from "@/lib/models/model";
import { chatProtocol, hosted } from "@/lib/models/protocol-kit/chat-protocol";

/** Perplexity's Sonar API, whose models search the web and call no tools. */
export const perplexity = chatProtocol({
  name: "perplexity",
  ...hosted,
  listModels,
  embed: undefined,
  searchesWeb: true,
});

/** It has no list, so the catalogue stands in. Its other models belong to another API. */
async function listModels(): Promise<ListedModel[]> {
  const { catalogs } = await loadKnownModels();
  return Object.entries(catalogs.perplexity ?? {})
    .filter(([name, { chats, retired }]) => chats !== false && !retired && name.startsWith("sonar"))
    .map(([name]) => ({ name, tools: false }));
}
