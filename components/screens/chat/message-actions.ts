import type { Inspected } from "@/components/widgets/inspector/inspector";
import type { Rating } from "@/lib/base/domain/rating";
import type { Activity } from "@/lib/base/message/activity";
import type { ThreadMessage } from "@/lib/conversations/thread";

/** A temporary chat's reply has no stored run, so it carries its record and its activity itself. */
export type ShownMessage = ThreadMessage & { record?: Inspected; activity?: Activity };

/**
 * What can be done to a chat's messages. A boolean result says whether the action worked. A temporary chat lacks the
 * optional ones.
 */
export interface MessageActions {
  /** Starts another version of a reply, with `model` or else the chat's current model. */
  retry(messageId: string, model?: string): Promise<boolean>;
  /** Has the model go on with a reply that ended early. */
  goOn?(messageId: string): Promise<boolean>;
  /** Sends `text` as a new version of a user's message. */
  edit(messageId: string, text: string): Promise<boolean>;
  /** Saves `text` as a new version of a reply. */
  rewrite(messageId: string, text: string): Promise<boolean>;
  /** Switches to the branch that contains this message. */
  select(messageId: string): Promise<boolean>;
  rate?(messageId: string, rating: Rating | null): Promise<boolean>;
  /** Copies the conversation up to this message, and opens the copy. */
  fork?(messageId: string): Promise<boolean>;
  /** Opens the extraction page with this message's text. */
  extract?(messageId: string): void;
  /** Loads more messages: above or below the loaded ones, or the end of the conversation. */
  showMore?(where: "earlier" | "later" | "latest"): Promise<unknown>;
  /** Called when a streaming reply ends, to record its final state in the page. */
  finish?(id: string, fields: Pick<ThreadMessage, "status" | "outcome" | "parts">): void;
}

/** A message that only the page holds. */
export function localMessage(id: string, role: ThreadMessage["role"], text: string): ThreadMessage {
  return {
    id,
    parentId: null,
    role,
    status: "complete",
    model: null,
    runId: null,
    outcome: null,
    rating: null,
    edited: false,
    parts: [{ type: "text", text }],
    createdAt: "",
    versions: [id],
  };
}
