import type { MediaKind } from "@/lib/base/domain/file";
import type { ModelOptions } from "@/lib/base/domain/steering";
import type { JsonSchema } from "./json-schema/json-schema";
import type { Usage } from "@/lib/base/message/outcome";
import type { ImageRequest, MadeImages, Media, SpeechRequest, TranscriptionRequest } from "./media-request";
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
  /** The part of the shipped catalogue that describes its models. */
  catalog?: string;
  /** Whether it may serve other companies' models under their names. */
  isGateway?: boolean;
  /** The window to assume for a model of which nothing is known. */
  usualContextSize?: number;
}

/** US dollars for a million tokens. */
export interface Rates {
  input: number;
  output: number;
  /** For input that is read from the provider's cache. Absent: as other input. */
  cachedInput?: number;
  /** For input that is written to that cache. Absent: as other input. */
  cacheWrite?: number;
}

export interface ModelPrice extends Rates {
  /** The rates of a request whose prompt has more than `above` tokens. */
  long?: Rates & { above: number };
  /** For the tokens of the images that it makes. Absent: as other output. */
  imageOutput?: number;
  /** Whether an admin set it. It then also comes before a cost that the provider reports. */
  isOwn?: boolean;
}

/** What one source knows about a model. Whatever it does not say is absent. */
export interface ModelFacts {
  /** The name that people know it by. */
  title?: string;
  /** The context window, in tokens. */
  contextSize?: number;
  /** The most tokens that it writes in one reply. */
  maxOutput?: number;
  /** Whether it can call tools. */
  tools?: boolean;
  reasoning?: boolean;
  /** Whether it thinks when no effort is asked for. Absent: as its protocol says. */
  thinksUnasked?: boolean;
  /** Its chat template has no place for thinking, so asking for some would change nothing. It may still think by itself. */
  hasPlainTemplate?: boolean;
  /** The levels of reasoning effort that it takes. */
  efforts?: string[];
  /** Whether it decides for itself how long to think, as newer Claude models do. */
  adaptiveThinking?: boolean;
  /** The kinds of media that it takes. */
  inputs?: string[];
  /** Whether it takes images, from a source that says nothing of other media. */
  vision?: boolean;
  makesImages?: boolean;
  price?: ModelPrice;
  /** When it came out, in seconds since 1970. */
  created?: number;
  /** Whether its provider has withdrawn it. */
  retired?: boolean;
  /** The number of weights. Only self-hosted servers report it. */
  parameters?: number;
  /** Whether its template continues a trailing assistant message. Only Ollama shows the template. */
  continues?: boolean;
}

/** A resolved model, ready to be called. */
export interface Model extends ModelFacts {
  /** `provider/name` */
  id: string;
  name: string;
  endpoint: Endpoint;
  contextSize: number;
  /** Set if nobody has stated the window. */
  windowGuess?: {
    /** The provider's failure, if it could not be asked. */
    reason?: string;
    /** What the guess would be if the model had never been seen loaded. */
    usual?: number;
  };
  /** Its own count of a prompt's tokens, divided by Parlor's estimate. Absent: 1. */
  tokenScale?: number;
}

/** A model as its provider describes it. */
export interface ListedModel extends ModelFacts {
  name: string;
  /** Its name in the catalogue, if it is served under another. */
  knownAs?: string;
  /** The window to assume, if the provider can only say that it is open. */
  likelyContextSize?: number;
}

/** A way to send a request again that a provider has refused. */
export interface Workaround {
  /** Goes into `ModelRequest.workarounds`, for the protocol to act on. */
  name: string;
  /** Whether it is worth trying, given the provider's words and the JSON that it refused. */
  answers(refusal: string, body: string): boolean;
  /** The fault is in one conversation, so other requests to the model are left as they are. */
  forOneRequest?: boolean;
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
  /** Fetches what the list omits of one model. The answer is cached like the list. */
  describeModel?(endpoint: Endpoint, name: string): Promise<ListedModel>;
  /** The window with which the server has the model loaded now, if it has. It is asked before every reply. */
  loadedContextSize?(endpoint: Endpoint, name: string): Promise<number | undefined>;
  /** Throws if the key is wrong. Only for a provider that lists its models to anybody. */
  checkKey?(endpoint: Endpoint): Promise<void>;
  /** Absent if the API has no embeddings. */
  embed?(endpoint: Endpoint, name: string, request: EmbeddingRequest): Promise<Embeddings>;
  /** With `speak` and `makeImages`, absent if the API has no such route. */
  transcribe?(endpoint: Endpoint, name: string, request: TranscriptionRequest): Promise<{ text: string; usage: Usage }>;
  speak?(endpoint: Endpoint, name: string, request: SpeechRequest): Promise<Media>;
  makeImages?(endpoint: Endpoint, name: string, request: ImageRequest): Promise<MadeImages>;
  /** Has the server download a model. Absent if it cannot. */
  pull?(
    endpoint: Endpoint,
    name: string,
    onProgress: (progress: PullProgress) => void,
    signal: AbortSignal,
  ): Promise<void>;
  readonly schemas: SchemaRules;
  readonly media: MediaRules;
  /** The options that the API documents a model to refuse. */
  refusedOptions?(model: Model): (keyof ModelOptions)[];
  /** Whether a model that can think does so when no effort is asked for. Default: it does. */
  thinksUnasked?(model: Model): boolean;
  readonly history?: HistoryRules;
  /** Tried in order when a request is refused. One that helps is remembered for the model. */
  readonly workarounds?: Workaround[];
  /** Whether a request can describe tools and forbid calling them, which keeps the start of its prompt the same. */
  readonly forbidsTools?: boolean;
  /** Whether the provider searches the web itself, for a request with `webSearch`. */
  readonly searchesWeb?: boolean;
  /** One machine's processor or graphics card does the work, so each call slows or delays every other. */
  readonly oneMachine?: boolean;
  /** Whether its models continue a trailing assistant message (prefill), rather than starting a new one. */
  readonly continues?: boolean;
  /** Its base URL is the server's root, with no version such as `/v1`. */
  readonly servedAtRoot?: boolean;
  /** It is part of Parlor: its models are free, and their list is not cached. */
  readonly builtIn?: boolean;
  /** Its replies are a script, not a language model's. */
  readonly scripted?: boolean;
  /** How to give one of its models a larger window, as the end of a sentence. */
  readonly windowAdvice?: string;
}

/** What a provider demands of the messages that it is sent, which other providers may have written. */
export interface HistoryRules {
  /** The tool call ids that a model accepts. Others are rewritten. Absent: all. */
  callIds?(modelName: string): RegExp;
  /** Whether a model's signed reasoning is valid only while all that came before it is unchanged. */
  bindsReasoning?(modelName: string): boolean;
  /** Whether a model refuses a user's message right after a tool's result. */
  needsAnswerAfterTool?(modelName: string): boolean;
  /** Whether the first message must be the user's. */
  userFirst?: boolean;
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
  /** Every model that sees takes a PDF as it is. Otherwise only those do whose provider lists files as an input. */
  takesPdf?: boolean;
  /** Images are always sent in their smaller form. */
  scaledImagesOnly?: boolean;
  /** The accepted audio formats, with their `names` for error messages. Absent: any format. */
  audioFormats?: { mediaTypes: RegExp; names: string };
}
