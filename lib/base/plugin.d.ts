/** The types for a module in PARLOR_PLUGINS, which the package exports as "parlor/plugin". */

/** The user whom a call is for. */
export interface User {
  userId: string;
  workspaceId: string;
  name?: string;
  timeZone: string;
  /** A language tag, such as `en`. */
  language: string;
}

/** A piece of a message. Parts of other types exist: pass them on as they are. */
export type Part =
  | { type: "text" | "reasoning"; text: string }
  | { type: "tool_call"; id: string; name: string; arguments: Record<string, unknown> }
  | { type: "tool_result"; id: string; result?: unknown; error?: string; forModel?: string };

export interface Message<AnyPart = Part> {
  role: "user" | "assistant";
  parts: AnyPart[];
}

/** What is about to be sent. It is cut to the model's window after the last advisor. */
export interface Prompt<AnyPart = Part, Options = Record<string, unknown>> {
  /** Joined into the one system message. */
  system: string[];
  /** Oldest first. */
  messages: Message<AnyPart>[];
  options: Options;
  tools: { name: string; description?: string; parameters: Record<string, unknown> }[];
}

export interface AdvisorContext<Params = Record<string, unknown>> {
  params: Params;
  user: User;
  model: string;
  conversationId: string | undefined;
  /** A copy of what the caller gave. */
  metadata: Record<string, unknown>;
  /** The same object for every advisor of one run. */
  shared: Record<string, unknown>;
  /** Counts the model's turns within the run, from 1. There are several when it calls tools. */
  step: number;
  /** Whether the user was promised that nothing of this call is stored. */
  temporary: boolean;
  /** Aborts when the reply is stopped. */
  signal: AbortSignal;
  /** Returns something to the caller, in `findings`. */
  report(finding: Record<string, unknown>): void;
  /** Refuses the request; within a stream, ends the reply as filtered. */
  refuse(message: string, code?: "CONTENT_POLICY_VIOLATION" | "PII_DETECTED"): never;
}

/** Rewrites text as it streams. It may hold some back, and give it later. */
export interface TextFilter {
  push(text: string): string;
  flush(): string;
}

export interface Reply {
  text: string;
  finishReason: string;
}

export interface Advisor<Params = Record<string, unknown>, AnyPrompt = Prompt, Context = AdvisorContext<Params>> {
  name: string;
  description?: string;
  /** Once an admin has switched a guard on, nobody else can switch it off or change its parameters. */
  guard?: boolean;
  /** Sees each new text before anything is stored or sent, and may refuse it. */
  check?(text: string, context: Context): void | Promise<void>;
  /** Returns the prompt to go on with, nothing to leave it, or an answer, in which case no model is called. */
  before?(
    prompt: AnyPrompt,
    context: Context,
  ): AnyPrompt | { answer: string } | void | Promise<AnyPrompt | { answer: string } | void>;
  /** Makes a filter for one stream of text: the answer, the reasoning, or for a guard a value in a tool's arguments. */
  stream?(context: Context): TextFilter | undefined;
  /** Sees what the model said in this step, once it has finished. */
  after?(reply: Reply, context: Context): void | Promise<void>;
}

/** What a tool knows of its call. None of it is sent to the model. */
export interface ToolContext {
  user: User;
  /** The persona's `toolContext`, with the caller's over it. */
  values: Record<string, unknown>;
  callId: string;
  conversationId: string | undefined;
  /** Whether the user was promised that nothing of this call is stored. */
  temporary: boolean;
  /** Aborts when the reply is stopped or the time is up. */
  signal: AbortSignal;
}

export interface Tool<Arguments = Record<string, unknown>, Result = unknown> {
  name: string;
  description: string;
  /** A JSON Schema of an object. Arguments that do not fit it never reach `run`. */
  parameters: Record<string, unknown>;
  /** For a user who has not chosen: "ask" unless given. */
  approval?: "ask" | "always";
  /** 60,000 unless given. */
  timeoutMs?: number;
  /** The result is the reply, and the model is not asked again, if every call of that step is of such a tool. */
  direct?: boolean;
  /** A failure ends the reply, instead of going to the model. */
  failsRun?: boolean;
  /** Returns JSON, or throws an error whose message the model can act on. */
  run(values: Arguments, context: ToolContext): Result | Promise<Result>;
  /** What the model is sent instead of the result. */
  toModel?(result: Result): unknown;
}
