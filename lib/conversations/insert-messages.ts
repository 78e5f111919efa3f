import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { linkFiles } from "@/lib/content/files/attached";
import { addToIndex, findableMessage } from "@/lib/content/message-search/search-index";
import type { Owner } from "@/lib/platform/actor";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";

export type NewMessage = Tables["messages"]["$inferInsert"];

/** Stores finished messages, links their files, and adds them to the search index. */
export async function insertMessages(transaction: Transaction, owner: Owner, rows: NewMessage[]): Promise<void> {
  for (const batch of inBatches(rows)) await transaction.insert(database().tables.messages).values(batch);
  await linkFiles(transaction, rows);
  await addToIndex(transaction, owner, rows.map(findableMessage));
}
