/** The types for a module in PARLOR_PLUGINS, which the package exports as "parlor/plugin". */

/** The user whom a call is for. */
export interface User {
  userId: string;
  workspaceId: string;
  name?: string;
  /** An IANA name, such as `Europe/Berlin`. */
  timeZone: string;
  /** A language tag, such as `en`. */
  language: string;
}

/** A piece of a message. Parts of other types exist: pass them on as they are. */
export type Part =
  | { type: "text" | "reasoning"; text: string }
  | { type: "tool_call"; id: string; name: string; arguments: Record<string, unknown> }
  | { type: "tool_result"; id: string; result?: unknown; error?: string; forModel?: string };

/** One message of the conversation. */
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

/** What an advisor's hooks know of the current call. */
export interface AdvisorContext<Params = Record<string, unknown>> {
  /** The parameters that this advisor was configured with. */
  params: Params;
  user: User;
  /** As `provider/model`. */
  model: string;
  /** Undefined for a call outside a stored conversation. */
  conversationId: string | undefined;
  /** A copy of the `metadata` in the caller's request. */
  metadata: Record<string, unknown>;
  /** The same object for every advisor of one run. */
  shared: Record<string, unknown>;
  /** Counts the model's turns within the run, from 1. There are several when it calls tools. */
  step: number;
  /** Whether the user was promised that nothing of this call is stored. */
  temporary: boolean;
  /** Aborts when the reply is stopped. */
  signal: AbortSignal;
  /** Adds an entry to the `findings` that the caller receives with the reply. */
  report(finding: Record<string, unknown>): void;
  /** Throws, to refuse the request. Called from a stream filter, it ends the reply as filtered. */
  refuse(message: string, code?: "CONTENT_POLICY_VIOLATION" | "PII_DETECTED"): never;
}

/** Rewrites text as it streams. Both methods are synchronous, and an error that they throw fails the call. */
export interface TextFilter {
  /** Called with each new piece. Returns the text to pass on now, and may hold some back for later. */
  push(text: string): string;
  /** Called when the stream of text ends. Returns whatever was held back. */
  flush(): string;
}

/** The model's output in one step. */
export interface Reply {
  text: string;
  finishReason: string;
}

/**
 * Middleware around model calls. A hook that throws fails the call, and so does a `check`, `before` or `after` that
 * takes over 30 seconds. `check` and `before` run in the order of the chain, and `after` in reverse.
 */
export interface Advisor<Params = Record<string, unknown>, AnyPrompt = Prompt, Context = AdvisorContext<Params>> {
  name: string;
  description?: string;
  /** Once an admin has switched a guard on, nobody else can switch it off or change its parameters. */
  guard?: boolean;
  /** Sees each new text before anything is stored or sent, and may refuse it. */
  check?(text: string, context: Context): void | Promise<void>;
  /**
   * Called before each of the model's turns, with a copy of the prompt. Return the prompt to use, or `{ answer }` to
   * reply without calling the model. If nothing is returned, the copy is used.
   */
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
  /** The persona's `toolContext`, overridden by the caller's. */
  values: Record<string, unknown>;
  callId: string;
  /** Undefined for a call outside a stored conversation. */
  conversationId: string | undefined;
  /** Whether the user was promised that nothing of this call is stored. */
  temporary: boolean;
  /** Aborts when the reply is stopped or the time is up. */
  signal: AbortSignal;
}

/** A function that the model can call. The model is sent its `name`, `description` and `parameters`. */
export interface Tool<Arguments = Record<string, unknown>, Result = unknown> {
  name: string;
  description: string;
  /** A JSON Schema of an object. Arguments that do not fit it never reach `run`. */
  parameters: Record<string, unknown>;
  /** The permission that applies until the user chooses one. Default: "ask". */
  approval?: "ask" | "always";
  /** After this time, `context.signal` aborts. Default: 60,000. */
  timeoutMs?: number;
  /** The result is the reply, and the model is not called again, if every call of the step is to a direct tool. */
  direct?: boolean;
  /** A failure ends the reply, instead of going to the model. */
  failsRun?: boolean;
  /** Returns JSON, or throws an error whose message the model can act on. */
  run(values: Arguments, context: ToolContext): Result | Promise<Result>;
  /** What the model is sent instead of the result. */
  toModel?(result: Result): unknown;
}
