import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { linkBlobs } from "@/lib/content/blobs/store-blobs";
import { linkFiles } from "@/lib/content/files/attached";
import { addToIndex, type Findable, findableMessage } from "@/lib/content/message-search/search-index";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";

export type NewMessage = Tables["messages"]["$inferInsert"];

/** Stores finished messages, links their files and blobs, and adds `findables` to the search index. */
export async function insertMessages(
  transaction: Transaction,
  owner: Owner,
  rows: NewMessage[],
  findables: Findable[] = rows.map(findableMessage),
): Promise<void> {
  await transaction.insertRows(database().tables.messages, rows);
  await linkFiles(transaction, rows);
  for (const { conversationId, parts } of rows) await linkBlobs(transaction, owner, { conversationId }, parts);
  await addToIndex(transaction, owner, findables);
}
