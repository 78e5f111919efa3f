import { z } from "zod";
import { askService } from "../ask-service";
import { argumentsSchema, type OnlineTool } from "../tool";

const MAX_RESULTS = 8;

const answer = z.object({
  results: z.array(z.object({ url: z.string().nullish(), title: z.string().nullish(), content: z.string().nullish() })),
  unresponsive_engines: z.array(z.array(z.string())).catch([]),
});

export const webSearch: OnlineTool<{ query: string }> = {
  name: "web_search",
  description: "Searches the web, through SearXNG.",
  parameters: argumentsSchema({ query: { type: "string", minLength: 1, maxLength: 500 } }, "query"),
  approval: "always",
  urls: { baseUrl: "" },
  async run({ query }, { urls, signal }) {
    const { results, unresponsive_engines: failed } = await askService({
      url: `${urls.baseUrl?.replace(/\/search$/, "")}/search`,
      // SearXNG answers "!!" with a redirect to another site.
      query: { q: query.replace(/(^|\s)!!+/g, "$1"), format: "json" },
      answer,
      signal,
      meanings: { 403: 'SearXNG refused to answer in JSON. Its operator must add "json" to search.formats.' },
    });
    if (results.length === 0 && failed.length > 0)
      throw new Error(`SearXNG's engines did not answer: ${failed.map((engine) => engine.join(": ")).join("; ")}.`);
    return {
      results: results.slice(0, MAX_RESULTS).map(({ title, url, content }) => ({ title, url, snippet: content })),
    };
  },
};
