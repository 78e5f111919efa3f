import type { MediaKind } from "@/lib/base/domain/file";
import type { JsonSchema } from "./json-schema/json-schema";
import type { EmbeddingRequest, Embeddings, Exchange, ModelRequest, OutputFormat, RawResult } from "./model-request";

/** Where a provider is and how to be let in. Never send one to the page or the log. */
export interface Endpoint {
  id: string;
  name: string;
  preset: string;
  protocol: Protocol;
  baseUrl: string;
  apiKey: string | undefined;
  headers: Record<string, string>;
  /** A local server may have to load the model before its first token. */
  local: boolean;
}

export interface Model {
  /** `provider/name` */
  id: string;
  name: string;
  endpoint: Endpoint;
  contextSize: number;
  /** How many weights it has. Only servers on the user's own hardware say. */
  parameters?: number;
  /** Whether an Ollama model's template leaves a last message of its own open. */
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
  /** Its size, where the provider says. */
  parameters?: number;
  /** Whether its template leaves a last message of its own open, where the provider shows that. */
  continues?: boolean;
}

export interface PullProgress {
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
  /** Only where the list leaves out a model's window and abilities. */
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
  /** The ids of tool calls that it takes. Others, which come from another provider, are rewritten. Absent: all. */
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

/** How JSON Schemas are put to a provider. A result may allow more than its original, against which replies are checked. */
export interface SchemaRules {
  forTool(schema: JsonSchema): JsonSchema;
  /** For holding a reply to the schema. Undefined if the provider cannot do that with this one. */
  forOutput(schema: JsonSchema): Omit<OutputFormat, "layer"> | undefined;
  /** The schema is compiled into a grammar, so it is not in the prompt, and a forced tool call would add nothing. */
  makesGrammar?: boolean;
}

export interface MediaRules {
  /** What a user's message has a place for. */
  kinds: MediaKind[];
  /** Whether a model of which the provider says nothing takes those kinds. Otherwise that is unknown. */
  takenByDefault: boolean;
  imagesInToolResults: boolean;
  /** Images are always sent in their smaller form. */
  scaledImagesOnly?: boolean;
  /** Absent: any format. */
  audioFormats?: { mediaTypes: RegExp; names: string };
}
