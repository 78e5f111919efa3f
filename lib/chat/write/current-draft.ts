import type { Message } from "@/lib/base/message/message";
import type { Part } from "@/lib/base/message/part";
import type { Model } from "@/lib/models/model";
import { continuesOwnMessage } from "@/lib/models/model-traits";
import type { Draft } from "@/lib/models/prompts/draft";
import { withNotes } from "@/lib/steering/advisors/advisor";
import { continuationCue, cutText } from "./continuation";
import { draftOf } from "./prepare";
import type { Writing } from "./writing";

/** The reply so far, as the model is to see it. */
function ownMessages(model: Model, parts: Part[]): Message[] {
  const resumed = parts.findLastIndex(({ type }) => type === "continued") + 1;
  const own: Message[] = resumed < parts.length ? [{ role: "assistant", parts: parts.slice(resumed) }] : [];
  if (resumed === 0) return own;
  // After a tool result, the model continues without being asked to.
  const needsCue = parts[resumed - 2]?.type !== "tool_result" && !continuesOwnMessage(model);
  const cue = needsCue ? [continuationCue(cutText(parts.slice(0, resumed)))] : [];
  return [{ role: "assistant", parts: parts.slice(0, resumed) }, ...cue, ...own];
}

/** The draft for the next step: the history, and then what the reply holds by now. */
export function currentDraft({ run, resolved, history }: Writing): Draft {
  const { model, config } = resolved;
  const draft = draftOf(resolved, [...history.messages, ...ownMessages(model, run.log.since(0))]);
  return config.note ? withNotes(draft, config.note) : draft;
}
