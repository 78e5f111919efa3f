import type { ProviderData } from "@/lib/base/message/part";
import type { ToolChoice } from "./tool";

/** The JSON that says what a model is to be sent. Released shapes only ever gain optional fields. */

/** Generation options in Parlor's own names, which each protocol translates. */
export type ModelOptions = {
  maxTokens?: number;
  temperature?: number;
  topP?: number;
  topK?: number;
  stop?: string[];
  seed?: number;
  presencePenalty?: number;
  frequencyPenalty?: number;
  reasoningEffort?: "none" | "minimal" | "low" | "medium" | "high" | "xhigh";
  /** Extra fields for the provider's request, keyed by the provider's id. */
  providerOptions?: ProviderData;
};

/** An advisor as one level of settings configures it. */
export interface AdvisorUse {
  name: string;
  params?: Record<string, unknown>;
  enabled?: boolean;
}

/** The settings that are stored with one conversation. */
export interface ConversationSettings extends ToolChoice {
  /** The id of a persona. */
  persona?: string;
  collectionIds?: string[];
  /** The conversation's system prompt. */
  system?: string;
  options?: ModelOptions;
  advisors?: AdvisorUse[];
  /** Whether replies search the web. */
  webSearch?: boolean;
}

/** A text that is sent with the newest user message when that contains one of the keywords. */
export interface SavedInstruction {
  keywords: string[];
  text: string;
}

/** A user's own settings within one workspace. */
export interface Preferences {
  name?: string;
  /** An IANA name, such as `Europe/Berlin`. */
  timeZone?: string;
  /** A language tag, such as `en`. */
  language?: string;
  /** The user's own text for the system message. */
  instructions?: string;
  savedInstructions?: SavedInstruction[];
  /** The user's default model, as `provider/model`. */
  model?: string;
  /** The ids of the models that come first in the list. */
  favoriteModels?: string[];
  options?: ModelOptions;
  /** Whether the user's messages are embedded, so that the memory advisor can recall them later. */
  recall?: boolean;
}

/** A summary of the message that it is stored on and of all that message's ancestors. */
export interface Summary {
  text: string;
  /** Whether the user wrote this text by hand. */
  edited: boolean;
  /** The branch's messages from `from` up to `to`, counted from 0, if there were too many to read unasked. */
  skipped?: { from: number; to: number };
}
