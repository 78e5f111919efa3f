import type { ModelOptions } from "@/lib/base/domain/steering";
import type { Message } from "@/lib/base/message/message";
import type { ToolDefinition } from "@/lib/models/model-request";

/** A prompt before it is fitted to the context window. Advisors change it, and then `fitRequest` cuts it. */
export interface Draft {
  /** Joined into the one system message. */
  system: string[];
  /** Oldest first. */
  messages: Message[];
  options: ModelOptions;
  tools: ToolDefinition[];
}
