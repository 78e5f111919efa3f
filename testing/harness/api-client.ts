import { EventSourceParserStream } from "eventsource-parser/stream";
import { backOff } from "./back-off.ts";

// Tests read whatever JSON the server sent; their assertions are the check.
type Json = ReturnType<typeof JSON.parse>;

interface ServerEvent {
  id: string | undefined;
  event: string | undefined;
  data: Json;
}

/** Told of every JSON answer and every event, with the request's method. */
export const watchers: ((method: string, response: Response, value: unknown) => void)[] = [];

/** An event stream that is read in the background. */
export class EventReader {
  readonly events: ServerEvent[] = [];
  readonly ended: Promise<this>;
  private readonly controller = new AbortController();
  private wake = (): void => undefined;
  private over = false;

  constructor(response: Response) {
    const write = ({ id, event, data }: { id?: string; event?: string; data: string }): void => {
      if (data === "[DONE]") return;
      this.events.push({ id, event, data: JSON.parse(data) });
      for (const watch of watchers) watch(response.url.endsWith("/stream") ? "POST" : "GET", response, this.last);
      this.wake();
    };
    const piped = response.body
      ?.pipeThrough(new TextDecoderStream())
      .pipeThrough(new EventSourceParserStream())
      .pipeTo(new WritableStream({ write }), this.controller);
    this.ended = Promise.allSettled([piped]).then(() => {
      this.over = true;
      this.wake();
      return this;
    });
  }

  get text(): string {
    return this.events.map(({ event, data }) => (event === "chunk" ? data.content : "")).join("");
  }

  get last(): Json {
    return this.events.at(-1)?.data;
  }

  /** The last event, with the text that came before it. */
  async outcome(): Promise<Json> {
    await this.ended;
    return { content: this.text, ...this.last };
  }

  async until(condition: (reader: this) => unknown): Promise<this> {
    while (!condition(this)) {
      if (this.over) throw new Error(`The stream ended early: ${JSON.stringify(this.events.slice(-3))}`);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this;
  }

  async runId(): Promise<string> {
    return (await this.until(({ events }) => events.length)).events[0]?.data.runId;
  }

  close(): Promise<this> {
    this.controller.abort();
    return this.ended;
  }
}

export class ApiClient {
  readonly url: string;
  readonly key: string;

  constructor(url: string, key: string) {
    this.url = url;
    this.key = key;
  }

  fetch(method: string, path: string, body?: unknown, headers: Record<string, string> = {}): Promise<Response> {
    const raw =
      body === undefined || typeof body === "string" || body instanceof Uint8Array || body instanceof FormData;
    return fetch(`${this.url}${/^\/(api|v1)\//.test(path) ? "" : "/api/v1"}${path}`, {
      method,
      body: (raw ? body : JSON.stringify(body)) as BodyInit,
      headers: { authorization: `Bearer ${this.key}`, ...headers },
    });
  }

  async call(
    method: string,
    path: string,
    body?: unknown,
    headers?: Record<string, string>,
  ): Promise<{ status: number; headers: Headers; body: Json }> {
    const response = await this.fetch(method, path, body, headers);
    const answer = {
      status: response.status,
      headers: response.headers,
      body: JSON.parse((await response.text()) || "null"),
    };
    for (const watch of watchers) watch(method, response, answer.body);
    return answer;
  }

  /** The body of a call that must succeed. */
  async ok(method: string, path: string, input?: unknown): Promise<Json> {
    const { status, body } = await this.call(method, path, input);
    if (status >= 300) throw new Error(`${method} ${path} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  upload(...files: [name: string, content: string | Uint8Array][]): ReturnType<ApiClient["call"]> {
    const form = new FormData();
    for (const [name, content] of files) form.append("file", new Blob([content as BlobPart]), name);
    return this.call("POST", "/files", form);
  }

  async addFile(name: string, content: string | Uint8Array): Promise<Json> {
    const { body } = await this.upload([name, content]);
    if (!body.items) throw new Error(`${name} was refused: ${JSON.stringify(body)}`);
    return body.items[0];
  }

  /** The id of a new collection of these files, once it is indexed. */
  async addCollection(...files: [name: string, content: string | Uint8Array][]): Promise<string> {
    const fileIds = [];
    for (const [name, content] of files) fileIds.push((await this.addFile(name, content)).id);
    return (await this.indexed((await this.ok("POST", "/collections", { name: files[0]?.[0], fileIds })).id)).id;
  }

  async indexed(collectionId: string): Promise<Json> {
    for (const pause = backOff(); ; await pause()) {
      const collection = await this.ok("GET", `/collections/${collectionId}`);
      if (collection.status === "ready") return collection;
      if (collection.status !== "indexing") throw new Error(`Indexing did not finish: ${JSON.stringify(collection)}`);
    }
  }

  /** A task's status, once it has ended. */
  async ended(taskId: string): Promise<Json> {
    for (const pause = backOff(); ; await pause()) {
      const task = await this.ok("GET", `/tasks/${taskId}/status`);
      if (task.completedAt) return task;
    }
  }

  async submit(type: string, input: object): Promise<string> {
    return (await this.ok("POST", "/tasks", { type, input })).taskId;
  }

  async resultOf(taskId: string): Promise<Json> {
    await this.ended(taskId);
    return (await this.ok("GET", `/tasks/${taskId}/result`)).result;
  }

  async stream(input: object): Promise<EventReader> {
    return new EventReader(await this.fetch("POST", "/generate/stream", input));
  }

  async follow(runId: string, lastEventId?: string): Promise<EventReader> {
    return new EventReader(
      await this.fetch("GET", `/runs/${runId}/events`, undefined, lastEventId ? { "last-event-id": lastEventId } : {}),
    );
  }

  async newConversation(title?: string): Promise<string> {
    return (await this.ok("POST", "/conversations", { title })).id;
  }

  async messages(conversationId: string): Promise<Json[]> {
    return (await this.ok("GET", `/conversations/${conversationId}`)).messages;
  }
}
