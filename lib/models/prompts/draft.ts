import type { ModelOptions } from "@/lib/base/domain/steering";
import type { Message } from "@/lib/base/message/message";
import type { ToolDefinition } from "@/lib/models/model-request";

/** All that a call could say to the model. Advisors change it, and then it is cut to the window. */
export interface Draft {
  /** Joined into the one system message. */
  system: string[];
  /** Oldest first. */
  messages: Message[];
  options: ModelOptions;
  tools: ToolDefinition[];
}
