/** The JSON that messages and runs store. Released shapes only ever gain optional fields. */

/** Opaque data, such as a thinking signature, that must be sent back with a part. Keyed by provider. */
export type ProviderData = Record<string, Record<string, unknown>>;

/** A piece of the answer, or of the model's reasoning. */
export type TextPart = { type: "text" | "reasoning"; text: string };
/** The model's request to run a tool. The result, the approval and the decision repeat its `id`. */
export type ToolCallPart = {
  type: "tool_call";
  id: string;
  name: string;
  arguments: Record<string, unknown>;
  providerData?: ProviderData;
  /** The call was imported from another product, so it is shown but never sent to a model. */
  foreign?: boolean;
};
/** The outcome of the tool call with the same `id`. The call failed if `error` is set. */
export type ToolResultPart = {
  type: "tool_result";
  id: string;
  result?: unknown;
  error?: string;
  /** What the model is sent instead of the result. */
  forModel?: string;
  /** Whether `forModel` is only the result's start. */
  shortened?: boolean;
  /** `data` is base64. */
  images?: { mediaType: string; data: string }[];
  durationMs?: number;
  /** As for `ToolCallPart`. */
  foreign?: boolean;
};
/** The user is asked whether a call may run or, with `signIn`, to sign in to the MCP server that has refused it. */
export type ApprovalPart = { type: "approval"; signIn?: string } & Pick<ToolCallPart, "id" | "name" | "arguments">;
/**
 * A file that the user attached, or that the model made. An imported one has only its name, and its text if the export
 * included that.
 */
export type AttachmentPart = {
  type: "attachment";
  name: string;
  text?: string;
  fileId?: string;
  mediaType?: string;
  /** In bytes. */
  size?: number;
  /** The call of the tool that made it. */
  callId?: string;
  /** Set only while a prompt is built: send `text` as it is, without the "[Attached: …]" header. */
  verbatim?: boolean;
  /** Set only while a prompt is built, in its newest message: send it with the first message, where a cache keeps it. */
  leading?: boolean;
  /** Set only while a prompt is built: the pages of a PDF that is sent as it is. */
  pages?: number;
  /** The bytes in base64. Never stored: set while a prompt is built, and for a file made in a temporary chat. */
  data?: string;
};
/** A passage that the model was given, and may cite by its number. */
export type SourcePart = {
  type: "source";
  number: number;
  fileId: string;
  name: string;
  excerpt: string;
  page?: number;
  heading?: string;
  score: number;
  /** The model was given the whole file, and `excerpt` is only its start. */
  whole?: boolean;
};

/** A page of the web that the model cites. */
export type WebSourcePart = {
  type: "web_source";
  url: string;
  title: string;
  /** Absent if that is its place among the reply's others, from 1. */
  number?: number;
};
/** A search, or the reading of a page. A later part with the same action and target tells how it went on. */
export type WebStepPart = {
  type: "web_step";
  action: "search" | "read";
  /** The query, or the page's address. */
  target: string;
  state: "started" | "done" | "failed";
  title?: string;
  error?: string;
  /** The call of the search tool that it belongs to, if any. */
  callId?: string;
};
/** Citations that a provider gave apart from its text. `at` is an offset in the reply's visible text. */
export type CitationsPart = { type: "citations"; marks: { at: number; number: number }[] };

/** A version of a document, which a tool wrote or the user edited. A model's code blocks are versions too. */
export type DocumentPart = {
  type: "document";
  name: string;
  language: string;
  content: string;
  by: "model" | "user";
  /** The call of the tool that wrote it. */
  callId?: string;
  /** Only for a small edit: the `at` of the last edit by hand that it builds on, or "". */
  after?: string;
  /** When the user saved it, in ISO 8601. */
  at?: string;
  /** The text that the user began from. Absent if they began the document. */
  base?: string;
};

export type Example = { user: string; assistant: string };

/**
 * A piece of a message. Add a kind here, and the compiler names each place that must decide about it: what is shown,
 * stored, sent to the model, streamed and imported.
 */
export type Part =
  | TextPart
  | ToolCallPart
  | ToolResultPart
  | ApprovalPart
  | { type: "decision"; id: string; approved: boolean }
  | AttachmentPart
  | SourcePart
  | WebSourcePart
  | WebStepPart
  | CitationsPart
  | DocumentPart
  /** A template's few-shot examples. They are sent before this message only while it is the newest. */
  | { type: "examples"; examples: Example[] }
  /** Ends a block of reasoning, with the data that the provider requires when the block is sent back. */
  | { type: "reasoning_end"; providerData: ProviderData }
  /** Marks the step's text so far as reasoning. Earlier parts are not rewritten, so log positions stay valid. */
  | { type: "reclassify" }
  /** The parts before this one were copied from a reply that ended early. */
  | { type: "continued" };
