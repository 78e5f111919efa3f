import type { MediaKind } from "@/lib/base/domain/file";
import type { JsonSchema } from "./json-schema/json-schema";
import type { EmbeddingRequest, Embeddings, Exchange, ModelRequest, OutputFormat, RawResult } from "./model-request";

/** A provider's address and credentials. Never send one to the page or the log. */
export interface Endpoint {
  /** The provider's id: the part of a model's id before the slash. */
  id: string;
  /** For display. */
  name: string;
  preset: string;
  protocol: Protocol;
  baseUrl: string;
  apiKey: string | undefined;
  /** Extra headers for every request. They may hold secrets. */
  headers: Record<string, string>;
  /** Whether the server is self-hosted. It may have to load the model first, so it gets longer for the first token. */
  local: boolean;
}

/** A resolved model, ready to be called. */
export interface Model {
  /** `provider/name` */
  id: string;
  name: string;
  endpoint: Endpoint;
  /** The context window, in tokens. */
  contextSize: number;
  /** The number of weights. Only self-hosted servers report it. */
  parameters?: number;
  /** Whether an Ollama model's template continues a trailing assistant message. Absent if unknown. */
  continues?: boolean;
  /** US dollars for a million tokens, if known. */
  price?: { input: number; output: number };
}

/** A model as its provider describes it. */
export interface ListedModel {
  name: string;
  contextSize?: number;
  /** Whether it can call tools, where the provider says. */
  tools?: boolean;
  /** The kinds of media that it takes, where the provider says. */
  inputs?: string[];
  /** The number of weights, where the provider says. */
  parameters?: number;
  /** Whether its template continues a trailing assistant message, where the provider shows the template. */
  continues?: boolean;
}

/** The progress of a model download on the provider's server. */
export interface PullProgress {
  /** The server's own description of the current stage. */
  status: string;
  /** Bytes, summed over the layers seen so far. */
  completed: number;
  total: number;
}

/**
 * All that Parlor knows about one kind of model API. Each is one object in `protocols/`, and other code asks the object
 * rather than comparing its name. Every method rejects with a ParlorError.
 */
export interface Protocol {
  readonly name: string;
  /** Sends one request, and emits text and reasoning as they arrive. What was emitted before a failure still counts. */
  send(model: Model, request: ModelRequest, exchange: Exchange): Promise<RawResult>;
  /** The headers that carry the key. Absent: `Authorization: Bearer`. */
  keyHeaders?(apiKey: string): Record<string, string>;
  /** The models that can chat. */
  listModels(endpoint: Endpoint): Promise<ListedModel[]>;
  /** Fetches one model's details. Only for an API whose list omits the context window and capabilities. */
  describeModel?(endpoint: Endpoint, name: string): Promise<ListedModel>;
  /** Absent if the API has no embeddings. */
  embed?(endpoint: Endpoint, name: string, request: EmbeddingRequest): Promise<Embeddings>;
  /** Has the server download a model. Absent if it cannot. */
  pull?(
    endpoint: Endpoint,
    name: string,
    onProgress: (progress: PullProgress) => void,
    signal: AbortSignal,
  ): Promise<void>;
  readonly schemas: SchemaRules;
  readonly media: MediaRules;
  /** The tool call ids that the API accepts. Others, which come from another provider, are rewritten. Absent: all. */
  readonly callIdPattern?: RegExp;
  /** Its base URL is the server's root, with no version such as `/v1`. */
  readonly servedAtRoot?: boolean;
  /** It is part of Parlor: its models are free, and their list is not cached. */
  readonly builtIn?: boolean;
  /** Its replies are a script, not a language model's. */
  readonly scripted?: boolean;
  /** How to give one of its models a larger window, as the end of a sentence. */
  readonly windowAdvice?: string;
}

/**
 * Adapts JSON Schemas to a provider. A result may allow more than the original, which replies are validated against.
 */
export interface SchemaRules {
  /** For a tool's arguments. */
  forTool(schema: JsonSchema): JsonSchema;
  /** For native structured output. Undefined if the provider cannot enforce this schema. */
  forOutput(schema: JsonSchema): Omit<OutputFormat, "layer"> | undefined;
  /** The schema is compiled into a grammar, so it is not in the prompt, and a forced tool call would add nothing. */
  makesGrammar?: boolean;
}

/** Which images, audio and video a protocol can carry. */
export interface MediaRules {
  /** The kinds of media that a user message can carry. */
  kinds: MediaKind[];
  /** Whether to assume that a model accepts `kinds` when the provider does not say. If false, support is unknown. */
  takenByDefault: boolean;
  imagesInToolResults: boolean;
  /** Images are always sent in their smaller form. */
  scaledImagesOnly?: boolean;
  /** The accepted audio formats, with their `names` for error messages. Absent: any format. */
  audioFormats?: { mediaTypes: RegExp; names: string };
}
