import { and, desc, eq, gt, sql } from "drizzle-orm";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import type { MessageRow } from "@/lib/conversations/branch";
import { database } from "@/lib/platform/storage/database";

const MAX_MESSAGES = 50;

/** The documents that were attached on the branch before the loaded messages, oldest first. */
export async function earlierFileIds(conversationId: string, loaded: MessageRow[]): Promise<string[]> {
  const parentId = loaded[0]?.parentId;
  if (!parentId) return [];
  const { query, tables } = database();
  const { conversationFiles: links, files, messages } = tables;
  const linked = await query
    .select({ id: files.id })
    .from(links)
    .innerJoin(files, eq(files.id, links.fileId))
    .where(and(eq(links.conversationId, conversationId), gt(files.passages, 0)));
  const wanted = new Set(linked.map(({ id }) => id));
  for (const id of loaded.flatMap(({ parts }) => fileIdsIn(parts))) wanted.delete(id);
  if (wanted.size === 0) return [];

  // The links do not say on which branch a file lies.
  const branch = sql`with recursive chain(id, parent_id) as (
      select id, parent_id from messages where id = ${parentId}
      union all
      select above.id, above.parent_id from messages above join chain on above.id = chain.parent_id
    ) select id from chain`;
  const rows = await query
    .select({ parts: messages.parts })
    .from(messages)
    .where(and(sql`${messages.id} in (${branch})`, sql`${messages.parts} like '%"fileId"%'`))
    .orderBy(desc(messages.depth))
    .limit(MAX_MESSAGES);
  return rows.reverse().flatMap(({ parts }) => fileIdsIn(parts).filter((id) => wanted.has(id)));
}
