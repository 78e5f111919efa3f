import { and, asc, eq } from "drizzle-orm";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import { visibleText } from "@/lib/base/message/parts";
import { database } from "@/lib/platform/storage/database";
import { withLiveText } from "@/lib/runs/runs";
import { type MessageRow, readBranch } from "./branch";
import type { ConversationRow } from "./conversations";

const hasContent = ({ parts }: MessageRow): boolean => visibleText(parts).trim() !== "" || fileIdsIn(parts).length > 0;

/** Of the replies in a comparison, those that are worth passing on: the ones that have not failed, else any with words. */
export function usableRivals(rivals: MessageRow[]): MessageRow[] {
  const withContent = rivals.filter(hasContent);
  const sound = withContent.filter(({ status }) => status !== "failed");
  if (sound.length > 0) return sound;
  return withContent.length > 0 ? withContent : rivals.slice(0, 1);
}

/** The current branch. Until the user has picked a reply of a comparison, it ends with every usable one. */
export async function readShownBranch({ id, leafId, comparing }: ConversationRow): Promise<MessageRow[]> {
  const { query, tables } = database();
  const { messages } = tables;
  const branch = await readBranch(query, leafId);
  const last = branch.at(-1);
  if (!comparing || !last?.parentId) return branch;
  const rivals = await query
    .select()
    .from(messages)
    .where(and(eq(messages.conversationId, id), eq(messages.depth, last.depth), eq(messages.parentId, last.parentId)))
    .orderBy(asc(messages.id));
  return [...branch.slice(0, -1), ...usableRivals(await withLiveText(query, rivals))];
}
