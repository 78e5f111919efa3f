import { createId } from "@/lib/base/create-id";
import { visibleText } from "@/lib/base/message/parts";
import { titleFromPrompt } from "@/lib/chat/background/titles";
import { type ConversationRow, UNTITLED } from "@/lib/conversations/conversations";
import type { NewMessage } from "@/lib/conversations/insert-messages";
import { MAX_TITLE_LENGTH } from "@/lib/conversations/limits";
import type { SettledConversation } from "./settle-tree";

/** A conversation to store, with its folder's name resolved to an id. */
export type ConversationToStore = SettledConversation & { folderId: string | null };
/** The stored id and depth of each message, by its key in the export. */
export type Places = Map<string | undefined, { id: string; depth: number }>;

export function titleOf({
  title = "",
  titleSource = "model",
  messages,
}: ConversationToStore): Pick<ConversationRow, "title" | "titleSource"> {
  if (title.trim()) return { title: title.slice(0, MAX_TITLE_LENGTH), titleSource };
  return {
    title: titleFromPrompt(
      messages
        .values()
        .map(({ parts }) => visibleText(parts))
        .find((text) => text.trim()) ?? UNTITLED,
    ),
    titleSource: "prompt",
  };
}

/** Builds a row for each message that is not in `places` yet, and adds the message to `places`. */
export function missingMessages(
  conversationId: string,
  messages: ConversationToStore["messages"],
  places: Places,
): NewMessage[] {
  return messages.flatMap(
    ({ key, parentKey, role, parts, model, status = "complete", outcome, summary, rating, edited, createdAt }) => {
      if (places.has(key)) return [];
      const parent = places.get(parentKey);
      const place = { id: createId(), depth: (parent?.depth ?? -1) + 1 };
      places.set(key, place);
      return [
        {
          ...place,
          conversationId,
          parentId: parent?.id,
          origin: key,
          role,
          parts,
          model,
          status,
          outcome,
          summary,
          rating,
          edited,
          createdAt,
        },
      ];
    },
  );
}
