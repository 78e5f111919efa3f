/** The JSON that messages and runs store. Released shapes only ever gain optional fields. */

/** Opaque data that a provider wants back with a part, such as a thinking signature, by provider. */
export type ProviderData = Record<string, Record<string, unknown>>;

export type TextPart = { type: "text" | "reasoning"; text: string };
export type ToolCallPart = {
  type: "tool_call";
  id: string;
  name: string;
  arguments: Record<string, unknown>;
  providerData?: ProviderData;
  /** It names a tool of another product, so it is shown but never sent to a model. */
  foreign?: boolean;
};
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
  foreign?: boolean;
};
/** The user is asked whether a call may run. */
export type ApprovalPart = { type: "approval" } & Pick<ToolCallPart, "id" | "name" | "arguments">;
/** A file of a message. One from another product has only its name, and its text where the export held that. */
export type AttachmentPart = {
  type: "attachment";
  name: string;
  text?: string;
  fileId?: string;
  mediaType?: string;
  size?: number;
  /** Only on the way to a model: `text` is to be sent as it is; the bytes of an image, audio or video, in base64. */
  verbatim?: boolean;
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
  /** A template's example exchanges, which go before this message while it is the newest. */
  | { type: "examples"; examples: Example[] }
  /** Ends a block of reasoning, with what the provider needs to take that block back. */
  | { type: "reasoning_end"; providerData: ProviderData }
  /** The text of this step so far was reasoning. Earlier parts stay as they are, so positions hold. */
  | { type: "reclassify" }
  /** The parts before this one were copied from a reply that ended early. */
  | { type: "continued" };
