import { ParlorError } from "@/lib/base/errors/parlor-error";
import { geminiConversations, isGeminiActivity } from "./formats/gemini";
import { type Fields, isObject } from "./formats/lenient";
import { isLobeChatExport, lobeChatConversations } from "./formats/lobechat";
import { MAX_ACTIVITY_BYTES } from "./limits";
import type { Item } from "./split-json";

/** Gives one item for each conversation, also where a file has many in one value, or one in many values. */
export async function* asConversations(items: AsyncIterable<Item>): AsyncGenerator<Item> {
  const activities: Fields[] = [];
  let activityBytes = 0;
  for await (const item of items) {
    if (item.problem !== undefined || !isObject(item.value)) yield item;
    else if (isGeminiActivity(item.value)) {
      activities.push(item.value);
      activityBytes += JSON.stringify(item.value).length;
      if (activityBytes > MAX_ACTIVITY_BYTES)
        throw new ParlorError(
          "FILE_TOO_LARGE",
          `The activity from Gemini is over the limit of ${MAX_ACTIVITY_BYTES / 2 ** 20} MB. Nothing was imported.`,
        );
    } else if (isLobeChatExport(item.value)) yield* lobeChatConversations(item.value).map((value) => ({ value }));
    else yield item;
  }
  yield* geminiConversations(activities).map((value) => ({ value }));
}
