import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

interface SentBody {
  model: string;
  messages: { role: string; content: string }[];
  [field: string]: unknown;
}

/** One request to the scripted provider, and the means to answer it as Chat Completions or Ollama would. */
export class Exchange {
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: SentBody;
  readonly response: ServerResponse;
  closed = false;

  constructor(path: string, headers: IncomingHttpHeaders, body: SentBody, response: ServerResponse) {
    this.path = path;
    this.headers = headers;
    this.body = body;
    this.response = response;
    response.on("close", () => (this.closed = true));
  }

  /** The conversation as it was sent, one `role: content` for each message. */
  get transcript(): string[] {
    return this.body.messages.map(({ role, content }) => `${role}: ${content}`);
  }

  write(payload: object): this {
    const native = this.path.startsWith("/api/");
    if (!this.response.headersSent)
      this.response.writeHead(200, { "content-type": native ? "application/x-ndjson" : "text/event-stream" });
    this.response.write(native ? `${JSON.stringify(payload)}\n` : `data: ${JSON.stringify(payload)}\n\n`);
    return this;
  }

  delta(delta: object): this {
    return this.write(
      this.path === "/api/chat"
        ? { message: delta, done: false }
        : { id: "scripted", object: "chat.completion.chunk", model: this.body.model, choices: [{ index: 0, delta }] },
    );
  }

  say(...pieces: string[]): this {
    for (const content of pieces) this.delta({ content });
    return this;
  }

  async drip(pieces: string[], pauseMs: number): Promise<this> {
    for (const piece of pieces) if (!this.closed) await sleep(pauseMs, this.say(piece));
    return this;
  }

  callTool(index: number, id: string, name: string, args: string): this {
    return this.delta({ tool_calls: [{ index, id, type: "function", function: { name, arguments: args } }] });
  }

  finish(reason = "stop"): void {
    if (this.path === "/api/chat")
      return void this.write({ done: true, done_reason: reason, prompt_eval_count: 11, eval_count: 7 }).response.end();
    this.write({
      choices: [{ index: 0, delta: {}, finish_reason: reason }],
      usage: { prompt_tokens: 11, completion_tokens: 7, total_tokens: 18 },
    });
    this.response.end("data: [DONE]\n\n");
  }

  answer(status: number, body: unknown, headers: Record<string, string> = {}): void {
    this.response
      .writeHead(status, { "content-type": "application/json", ...headers })
      .end(typeof body === "string" ? body : JSON.stringify(body));
  }

  /** Answers a request for embeddings. OpenAI's come with an index, so they are sent in reverse. */
  embed(vectorOf: (text: string) => number[]): void {
    const embeddings = (this.body.input as string[]).map(vectorOf);
    const data = embeddings.map((embedding, index) => ({ embedding, index })).reverse();
    this.answer(200, this.path === "/api/embed" ? { embeddings } : { data });
  }

  /** Breaks the connection. What Parlor has not read by then may be lost, so wait for it to show first. */
  drop(): void {
    this.response.destroy();
  }
}

export type Script = (exchange: Exchange) => unknown;

const UNSCRIPTED: Record<"fallback" | "onTitle" | "onSummary" | "onEmbed", Script> = {
  fallback: (exchange) =>
    exchange.say("You said: ", exchange.body.messages.at(-1)?.content.slice(0, 200) ?? "").finish(),
  onTitle: (exchange) => exchange.say("A scripted title").finish(),
  onSummary: (exchange) => exchange.say("A scripted summary").finish(),
  onEmbed: (exchange) => exchange.answer(404, "404 page not found"),
};

/** A model's stand-in on loopback. Unscripted, it answers "You said: …", and titles every chat "A scripted title". */
export class ScriptedProvider {
  /** Chat requests and pulls, without those for titles and summaries. */
  readonly requests: Exchange[] = [];
  models = ["alpha", "beta"];
  /** If set, requests without this key are refused. */
  key: string | undefined;
  /** If set, the body that lists models. */
  modelList: string | undefined;
  /** Gives the JSON for a path, in place of the usual answer. */
  answers: Record<string, () => unknown> = {};
  url = "";
  fallback = UNSCRIPTED.fallback;
  onTitle = UNSCRIPTED.onTitle;
  onSummary = UNSCRIPTED.onSummary;
  onEmbed = UNSCRIPTED.onEmbed;
  private readonly scripts: Script[] = [];

  private readonly server = createServer(async (request, response) => {
    const body = (request.method === "POST" ? await json(request).catch(() => ({})) : {}) as SentBody;
    const exchange = new Exchange(request.url ?? "", request.headers, body, response);
    const path = exchange.path.replace(/\?.*/, "");
    if (this.key && request.headers.authorization !== `Bearer ${this.key}`)
      return exchange.answer(401, { error: { message: `Incorrect API key: ${request.headers.authorization}` } });
    if (this.answers[path]) return exchange.answer(200, this.answers[path]());
    if (/^\/v1(beta)?\/models$/.test(path))
      return exchange.answer(200, this.modelList ?? { data: this.models.map((id) => ({ id })) });
    if (path === "/api/tags")
      return exchange.answer(200, this.modelList ?? { models: this.models.map((name) => ({ name })) });
    if (path === "/api/show") return exchange.answer(200, { model_info: { "llama.context_length": 4096 } });
    if (request.method !== "POST") return exchange.answer(404, "404 page not found");
    if (path === "/api/embed" || path === "/v1/embeddings") return this.onEmbed(exchange);
    if (String(body.messages?.[0]?.content).startsWith("Write a title")) return this.onTitle(exchange);
    if (String(body.messages?.at(-1)?.content).startsWith("Write a summary")) return this.onSummary(exchange);
    this.requests.push(exchange);
    await (this.scripts.shift() ?? this.fallback)(exchange);
  });

  async start(): Promise<this> {
    await once(this.server.listen({ port: 0, host: "127.0.0.1", backlog: 1024 }), "listening");
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  /** Scripts the next requests, one each. */
  next(...scripts: Script[]): void {
    this.scripts.push(...scripts);
  }

  /** The next request, for the test to answer piece by piece. */
  hold(): Promise<Exchange> {
    return new Promise((resolve) => this.next(resolve));
  }

  reset(): void {
    this.requests.length = this.scripts.length = 0;
  }

  /** Resets, and also forgets the standing scripts that a test has set. */
  restore(): void {
    this.reset();
    Object.assign(this, UNSCRIPTED, { answers: {} });
  }

  async stop(): Promise<void> {
    this.server.close().closeAllConnections();
  }
}

/** "1 ", "2 ", … */
export function numbers(from: number, to: number): string[] {
  return Array.from({ length: to - from + 1 }, (_, index) => `${from + index} `);
}
