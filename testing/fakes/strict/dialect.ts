import type { IncomingHttpHeaders } from "node:http";
import type { PromptCache } from "./prompt-cache.ts";

// A request may hold anything; the rules are the check.
export type Json = ReturnType<typeof JSON.parse>;

export interface MockModel {
  id: string;
  /** The real window in tokens, which the provider's `window` option replaces. */
  window: number;
  maxOutput?: number;
  textOnly?: boolean;
  noTools?: boolean;
  /** The reasoning efforts that it accepts. */
  efforts?: string[];
  /** The effort when a request names none. Left out, it does not reason unless it is asked to. */
  defaultEffort?: string;
}

/** A message, whatever its protocol. Each result of a tool is a message of its own. */
export interface Message {
  role: string;
  text: string;
  images?: number;
  /** What else takes room in the window: calls and reasoning. */
  extra?: string;
}

/** What a request asks, whatever its protocol. */
export interface Prompt {
  messages: Message[];
  tools: { name: string }[];
  toolsForbidden: boolean;
  maxTokens: number | undefined;
  effort: string | undefined;
}

export interface ChatRequest<Model extends MockModel = MockModel> extends Prompt {
  body: Json;
  headers: IncomingHttpHeaders;
  model: Model;
  inputTokens: number;
}

export interface Rule<Model extends MockModel = MockModel> {
  name: string;
  /** Where the rule is stated or reported: a URL, or a file of an npm package. */
  source: string;
  /** 400 if left out. */
  status?: number;
  /** The provider's error message if the request breaks the rule. */
  check(request: ChatRequest<Model>): string | false | undefined;
  /** The error's body, where it is not the provider's usual one. */
  errorBody?(message: string, request: ChatRequest<Model>): unknown;
}

export interface Call {
  name: string;
  arguments: object;
}

export interface Answer {
  text: string;
  reasoning: string;
  calls: Call[];
  outputTokens: number;
}

/** All that sets one provider apart. */
export interface Dialect<Model extends MockModel = MockModel> {
  /** The path of the base URL that a client is given. */
  basePath: string;
  /** Matches the chat endpoint after `basePath`. A group captures the model, where the path names it. */
  chatPath: RegExp;
  /** Another API that it serves for the same models. */
  also?: Pick<Dialect, "chatPath" | "rules" | "read" | "stream">;
  models: Model[];
  rules: Rule<Model>[];
  keyOf(headers: IncomingHttpHeaders): unknown;
  badKey: [status: number, message: string];
  unknownModel(id: string): [status: number, message: string];
  errorBody(message: string, status: number): unknown;
  /** The answer to a GET, or nothing for 404. */
  list(url: URL, models: Model[]): unknown;
  read(body: Json): Prompt;
  /** The frames of the reply's event stream. */
  stream(request: ChatRequest<Model>, answer: Answer, cache: PromptCache): string[];
}
