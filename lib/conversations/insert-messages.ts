import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import type { Owner } from "@/lib/accounts/actor";
import { linkFiles } from "@/lib/files/attached";
import { addToIndex, findableMessage } from "@/lib/search/search-index";
import { inBatches } from "@/lib/storage/batches";
import { database } from "@/lib/storage/database";

export type NewMessage = Tables["messages"]["$inferInsert"];

/** Stores messages that are finished, and makes them findable. */
export async function insertMessages(transaction: Transaction, owner: Owner, rows: NewMessage[]): Promise<void> {
  for (const batch of inBatches(rows)) await transaction.insert(database().tables.messages).values(batch);
  await linkFiles(transaction, rows);
  await addToIndex(transaction, owner, rows.map(findableMessage));
}
