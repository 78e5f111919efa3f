import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import type { Answer, Call, ChatRequest, Dialect, Json, MockModel, Prompt } from "./dialect.ts";
import { dialects, type StrictPreset } from "./dialects.ts";
import { PromptCache } from "./prompt-cache.ts";
import { countTokens } from "./wire.ts";

const IMAGE_TOKENS = 85;

/** What a reply is decided from. */
export interface Question {
  model: string;
  lastUserText: string;
  toolNames: string[];
  afterToolResult: boolean;
  /** The request's tool choice is "none". */
  toolsForbidden: boolean;
}

export interface Reply {
  text?: string;
  /** Shown only if the model reasons, and the request asks for that as the provider requires. */
  reasoning?: string;
  calls?: Call[];
}

interface Outcome {
  status: number;
  /** JSON, unless there are `frames`. */
  body?: unknown;
  frames?: string[];
}

/** A hosted provider's stand-in on loopback, which refuses the requests that the real one refuses. */
export class StrictProvider {
  readonly preset: StrictPreset;
  readonly key: string;
  /** The chat models. Its list may hold others too. */
  readonly models: MockModel[];
  /** Every POST, those for titles and summaries too. */
  readonly requests: { path: string; headers: IncomingHttpHeaders; body: Json }[] = [];
  /** Every rule that a request broke. The client is told of the first. */
  readonly refusals: { rule: string; message: string; model?: string }[] = [];
  baseUrl = "";
  /** Decides each reply, but for titles and summaries. */
  reply: (question: Question) => Reply = ({ lastUserText }) => ({
    reasoning: "Let me think.",
    text: `You said: ${lastUserText.slice(0, 200)}`,
  });
  private readonly dialect: Dialect;
  private cache = new PromptCache();

  private readonly server = createServer(async (request, response) => {
    const { status, body, frames } = await this.answer(request).catch((error) =>
      this.refuse("well-formed", 400, `The request could not be read: ${error}`),
    );
    response.writeHead(status, { "content-type": frames ? "text/event-stream" : "application/json" });
    response.end(frames?.join("") ?? JSON.stringify(body));
  });

  /** `window` replaces the window of every model, in tokens of four characters. */
  constructor(preset: StrictPreset, { window, key = `key-for-${preset}` }: { window?: number; key?: string } = {}) {
    this.preset = preset;
    this.key = key;
    this.dialect = dialects[preset];
    this.models = this.dialect.models.map((model) => ({ ...model, window: window ?? model.window }));
  }

  async start(): Promise<this> {
    await once(this.server.listen({ port: 0, host: "127.0.0.1" }), "listening");
    this.baseUrl = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}${this.dialect.basePath}`;
    return this;
  }

  /** Forgets the requests, the refusals and the cached prompts. */
  reset(): void {
    this.requests.length = this.refusals.length = 0;
    this.cache = new PromptCache();
  }

  async stop(): Promise<void> {
    this.server.close().closeAllConnections();
  }

  private async answer(incoming: IncomingMessage): Promise<Outcome> {
    const { method, headers, url: path = "" } = incoming;
    const { also } = this.dialect;
    const dialect = also?.chatPath.test(path) ? { ...this.dialect, ...also } : this.dialect;
    const url = new URL(path, this.baseUrl);
    const body: Json = method === "POST" ? await json(incoming) : undefined;
    if (body) this.requests.push({ path, headers, body });
    if (dialect.keyOf(headers) !== this.key) return this.refuse("key", ...dialect.badKey);
    if (!body) {
      // Looking for a list that is not there breaks no rule.
      const list = dialect.list(url, this.models);
      return list ? { status: 200, body: list } : { status: 404, body: dialect.errorBody("Not found", 404) };
    }

    const endpoint = new RegExp(`^${dialect.basePath}${dialect.chatPath.source}$`).exec(url.pathname);
    if (!endpoint) return this.refuse("path", 404, `Not found: ${url.pathname}`);
    const modelId = endpoint[1] ?? body.model;
    const model = this.models.find(({ id }) => id === modelId);
    if (!model) return this.refuse("model", ...dialect.unknownModel(modelId));
    if (!body.stream && url.searchParams.get("alt") !== "sse")
      return this.refuse("streams-only", 400, "This mock answers only with streams.");

    const prompt = dialect.read(body);
    const request = { ...prompt, body, headers, model, inputTokens: inputTokensOf(prompt) };
    return (
      this.enforce(dialect, request) ?? {
        status: 200,
        frames: dialect.stream(request, this.decide(request), this.cache),
      }
    );
  }

  private enforce({ rules }: Dialect, request: ChatRequest): Outcome | undefined {
    let first: Outcome | undefined;
    for (const { name, check, status = 400, errorBody } of rules) {
      const message = check(request);
      if (!message) continue;
      this.refusals.push({ rule: name, message, model: request.model.id });
      first ??= { status, body: errorBody?.(message, request) ?? this.dialect.errorBody(message, status) };
    }
    return first;
  }

  private refuse(rule: string, status: number, message: string): Outcome {
    this.refusals.push({ rule, message });
    return { status, body: this.dialect.errorBody(message, status) };
  }

  private decide({ model, messages, tools, toolsForbidden }: ChatRequest): Answer {
    const question = {
      model: model.id,
      lastUserText: messages.findLast(({ role }) => role === "user")?.text ?? "",
      toolNames: tools.map(({ name }) => name),
      afterToolResult: messages.at(-1)?.role === "tool",
      toolsForbidden,
    };
    const { text = "", reasoning = "", calls = [] } = chore(messages[0]?.text, question) ?? this.reply(question);
    return { text, reasoning, calls, outputTokens: countTokens(text + JSON.stringify(calls)) };
  }
}

/** The reply to a request that Parlor makes for itself. */
function chore(firstText: string | undefined, { lastUserText }: Question): Reply | undefined {
  const texts = [firstText ?? "", lastUserText];
  if (texts.some((text) => text.startsWith("Write a title"))) return { text: "A strict title" };
  if (texts.some((text) => text.includes("Write a summary"))) return { text: "A strict summary" };
  return undefined;
}

function inputTokensOf({ messages, tools }: Prompt): number {
  const texts = [...tools.map((tool) => JSON.stringify(tool)), ...messages.map(({ text, extra = "" }) => text + extra)];
  return countTokens(texts.join("")) + messages.reduce((sum, { images = 0 }) => sum + images * IMAGE_TOKENS, 0);
}
