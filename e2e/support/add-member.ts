import { insertUser } from "@/lib/accounts/users";
import { createId } from "@/lib/ids/create-id";
import { readSettings } from "@/lib/settings/read-settings";
import { databaseSlot } from "@/lib/storage/database";
import { openDatabase } from "@/lib/storage/open-database";
import type { ApiClient } from "./api-client.ts";
import type { Parlor } from "./parlor.ts";

/** A second user, with a key. */
export async function addMember(parlor: Parlor, email: string): Promise<ApiClient> {
  const database = await openDatabase(readSettings(parlor.settings));
  databaseSlot.set(database);
  await database.transaction((transaction) => insertUser(transaction, { id: createId(), email }, "member"));
  await database.close();
  return parlor.client("--user", email);
}
