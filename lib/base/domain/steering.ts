import type { ProviderData } from "@/lib/base/message/part";
import type { ToolChoice } from "./tool";

/** The JSON that says what a model is to be sent. Released shapes only ever gain optional fields. */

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
  providerOptions?: ProviderData;
};

export interface AdvisorUse {
  name: string;
  params?: Record<string, unknown>;
  enabled?: boolean;
}

export interface ConversationSettings extends ToolChoice {
  /** The id of a persona. */
  persona?: string;
  collectionIds?: string[];
  system?: string;
  options?: ModelOptions;
  advisors?: AdvisorUse[];
}

export interface SavedInstruction {
  keywords: string[];
  text: string;
}

export interface Preferences {
  name?: string;
  timeZone?: string;
  language?: string;
  instructions?: string;
  savedInstructions?: SavedInstruction[];
  model?: string;
  options?: ModelOptions;
  recall?: boolean;
}

/** Stands for a message and all that are above it. */
export interface Summary {
  text: string;
  edited: boolean;
}
