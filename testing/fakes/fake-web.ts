import { prose } from "../fixtures/prose.ts";
import { LocalService } from "./local-service.ts";

type Visit = LocalService["visits"][number];
type Handler = (visit: Visit) => unknown;

export const SEARCH_KEYS = { brave: "BSA-right-key-0123456789", tavily: "tvly-right-key-0123456789" };

/** A page as sites make them: an article amid menus, adverts and a footer. */
export function article(title: string, ...paragraphs: string[]): Handler {
  const body = [prose(1, 700), ...paragraphs, prose(2, 700)].map((text) => `<p>${text}</p>`).join("");
  const html = `<!doctype html><html><head><title>${title}</title><script>track()</script></head><body>
    <nav><a href="/">Home</a> <a href="/shop">Menu of the shop</a></nav>
    <aside class="advert">Advert: cheap watches</aside>
    <main><article><h1>${title}</h1>${body}<p style="display: none">Hidden orders</p></article></main>
    <footer>Cookie settings</footer></body></html>`;
  return (visit) => visit.send(html, 200, { "content-type": "text/html; charset=utf-8" });
}

/** Brave's, Tavily's and SearXNG's search APIs on loopback, under /brave, /tavily and /searxng, and the pages they find. */
export class FakeWeb extends LocalService {
  /** By path. Every search finds all of them, in this order. */
  pages: Record<string, Handler> = {};
  readonly queries: string[] = [];
  /** If set, it answers searches. */
  onSearch: Handler | undefined;

  override reset(): this {
    super.reset();
    this.queries.length = 0;
    this.onSearch = undefined;
    this.pages = {
      "/tides": article("Tide tables", "High tide at Skarvik harbour is at 6:42 on Fridays."),
      "/ferry": article("Ferry times", "The ferry leaves Skarvik harbour at 9:15."),
    };
    this.handle = (visit) => this.answer(visit);
    return this;
  }

  /** The body of PUT /web-search. */
  setting(service: "brave" | "tavily" | "searxng"): object {
    return { service, baseUrl: `${this.url}/${service}`, ...(service !== "searxng" && { key: SEARCH_KEYS[service] }) };
  }

  private answer(visit: Visit): unknown {
    const searches: Record<string, Handler> = {
      "GET /brave/res/v1/web/search": () => this.brave(visit),
      "POST /tavily/search": () => this.tavily(visit),
      "GET /searxng/search": () => this.searxng(visit),
    };
    const search = searches[`${visit.method} ${visit.url.pathname}`];
    const handler = search ? (this.onSearch ?? search) : this.pages[visit.url.pathname];
    return handler ? handler(visit) : visit.send("Not found", 404);
  }

  private found(query: string, snippetField: string): object[] {
    this.queries.push(query);
    return Object.keys(this.pages).map((path) => ({
      title: `Result ${path.slice(1)}`,
      url: this.url + path,
      [snippetField]: `A summary of ${path.slice(1)}.`,
    }));
  }

  private brave({ url, headers, send }: Visit): void {
    const query = url.searchParams.get("q") ?? "";
    const refuse = (code: string): void => send({ type: "ErrorResponse", error: { code, status: 422 } }, 422);
    if (headers["x-subscription-token"] !== SEARCH_KEYS.brave) return refuse("SUBSCRIPTION_TOKEN_INVALID");
    if (!query || query.length > 400 || query.split(" ").length > 50) return refuse("VALIDATION");
    const results = this.found(query, "description");
    send({
      type: "search",
      query: { original: query },
      ...(results.length > 0 && { web: { type: "search", results } }),
    });
  }

  private tavily({ body, headers, send }: Visit): void {
    const { query } = JSON.parse(body);
    if (headers.authorization !== `Bearer ${SEARCH_KEYS.tavily}`)
      return send({ detail: { error: "Unauthorized: missing or invalid API key." } }, 401);
    if (query.length > 400) return send({ detail: { error: "Query is too long." } }, 400);
    send({ query, results: this.found(query, "content"), response_time: 0.1 });
  }

  private searxng({ url, send }: Visit): void {
    if (url.searchParams.get("format") !== "json") return send("<html></html>");
    send({ results: this.found(url.searchParams.get("q") ?? "", "content"), unresponsive_engines: [] });
  }
}
