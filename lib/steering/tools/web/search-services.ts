import { z } from "zod";
import { askService } from "../ask-service";

export const serviceNames = ["brave", "tavily", "searxng"] as const;
export type ServiceName = (typeof serviceNames)[number];

/** Where searches go. */
export interface SearchService {
  name: ServiceName;
  baseUrl: string;
  key?: string;
}

export interface SearchResult {
  title?: string | null;
  url?: string | null;
  snippet?: string | null;
}

interface ServiceKind {
  /** Empty if the admin must give one. */
  baseUrl: string;
  search(service: SearchService, query: string, signal: AbortSignal): Promise<SearchResult[]>;
}

export const MAX_RESULTS = 8;
// Brave's limits. Tavily has the first too.
const MAX_QUERY_LENGTH = 400;
const MAX_QUERY_WORDS = 50;

const text = z.string().nullish();
const withContent = z.array(z.object({ url: text, title: text, content: text }));
const braveAnswer = z.object({
  type: z.literal("search"),
  web: z.object({ results: z.array(z.object({ url: text, title: text, description: text })) }).optional(),
});

export const shortQuery = (query: string): string =>
  query.trim().split(/\s+/, MAX_QUERY_WORDS).join(" ").slice(0, MAX_QUERY_LENGTH).toWellFormed();

const badKey = (service: string): string =>
  `${service} refused the key. An admin can check it in Settings, Web search.`;
const tooMany = (service: string): string =>
  `${service} is limiting searches, or the plan's searches are used up. Try again later.`;

const brave: ServiceKind = {
  baseUrl: "https://api.search.brave.com",
  async search({ baseUrl, key = "" }, query, signal) {
    const { web } = await askService({
      url: `${baseUrl}/res/v1/web/search`,
      query: { q: shortQuery(query), count: MAX_RESULTS, result_filter: "web", text_decorations: "false" },
      headers: { "x-subscription-token": key },
      answer: braveAnswer,
      signal,
      // Brave answers a wrong key with 422, as it does a wrong parameter.
      meanings: {
        401: badKey("Brave"),
        403: badKey("Brave"),
        422: badKey("Brave"),
        402: tooMany("Brave"),
        429: tooMany("Brave"),
      },
    });
    return (web?.results ?? []).map(({ title, url, description }) => ({ title, url, snippet: description }));
  },
};

const tavily: ServiceKind = {
  baseUrl: "https://api.tavily.com",
  async search({ baseUrl, key = "" }, query, signal) {
    const { results } = await askService({
      url: `${baseUrl}/search`,
      body: { query: shortQuery(query), max_results: MAX_RESULTS },
      headers: { authorization: `Bearer ${key}` },
      answer: z.object({ results: withContent }),
      signal,
      meanings: { 401: badKey("Tavily"), 429: tooMany("Tavily"), 432: tooMany("Tavily"), 433: tooMany("Tavily") },
    });
    return results.map(({ title, url, content }) => ({ title, url, snippet: content }));
  },
};

const searxng: ServiceKind = {
  baseUrl: "",
  async search({ baseUrl }, query, signal) {
    const { results, unresponsive_engines: failed } = await askService({
      url: `${baseUrl.replace(/\/search$/, "")}/search`,
      // SearXNG answers "!!" with a redirect to another site.
      query: { q: query.replace(/(^|\s)!!+/g, "$1"), format: "json" },
      answer: z.object({ results: withContent, unresponsive_engines: z.array(z.array(z.string())).catch([]) }),
      signal,
      meanings: { 403: 'SearXNG refused to answer in JSON. Its operator must add "json" to search.formats.' },
    });
    if (results.length === 0 && failed.length > 0)
      throw new Error(`SearXNG's engines did not answer: ${failed.map((engine) => engine.join(": ")).join("; ")}.`);
    return results.slice(0, MAX_RESULTS).map(({ title, url, content }) => ({ title, url, snippet: content }));
  },
};

export const serviceKinds: Record<ServiceName, ServiceKind> = { brave, tavily, searxng };
