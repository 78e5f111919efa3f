import type { Inspected } from "@/components/widgets/inspector/inspector";
import type { Activity } from "@/lib/base/message/activity";
import type { ThreadMessage } from "@/lib/conversations/thread";

/** A temporary chat's reply has no stored run, so it carries its record and its activity itself. */
export type ShownMessage = ThreadMessage & { record?: Inspected; activity?: Activity };

/** What can be done to the messages of a saved conversation. Each resolves with whether it worked. */
export interface MessageActions {
  redo(messageId: string, how: "retry" | "continue", model?: string): Promise<boolean>;
  edit(messageId: string, text: string): Promise<boolean>;
  select(messageId: string): Promise<boolean>;
  fork(messageId: string): Promise<boolean>;
  extract(messageId: string): void;
  showMore(where: "earlier" | "later" | "latest"): Promise<unknown>;
  finish(id: string, fields: Pick<ThreadMessage, "status" | "outcome" | "parts">): void;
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
    parts: [{ type: "text", text }],
    createdAt: "",
    versions: [id],
  };
}
