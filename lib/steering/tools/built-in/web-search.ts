import { argumentsSchema, type OnlineTool } from "../tool";
import { savedService, SEARCH_TOOL } from "../web/search-setting";
import { searchWith } from "../web/search-web";

export const webSearch: OnlineTool<{ query: string }> = {
  name: SEARCH_TOOL,
  description: "Searches the web, and gives the best passages of the first pages, numbered for citing.",
  parameters: argumentsSchema({ query: { type: "string", minLength: 1, maxLength: 500 } }, "query"),
  approval: "always",
  urls: { baseUrl: "" },
  async call({ query }, { urls, signal, user, conversationId, callId }, calling) {
    const service = await savedService(urls.baseUrl);
    if (!service) throw new Error("No search service is set up. An admin can add one in Settings, Web search.");
    if (!calling) return { result: { results: await searchWith(service, query, { owner: user, signal }) } };
    const { research } = await import("../web/research");
    const { owner, reply } = calling;
    const { results, forModel } = await research(service, query, { owner, conversationId, signal, reply, callId });
    return { result: { results }, forModel };
  },
};
