import type { Database } from "@/db/database";
import { readSettings } from "@/lib/base/config/read-settings";
import { databaseSlot } from "@/lib/platform/storage/database";
import { openDatabase } from "@/lib/platform/storage/open-database";
import type { Parlor } from "./parlor.ts";

/** Works on an installation's database from outside, such as to make its rows older. */
export async function inDatabase<Value>(parlor: Parlor, work: (database: Database) => Promise<Value>): Promise<Value> {
  const database = await openDatabase(readSettings(parlor.settings));
  databaseSlot.set(database);
  return work(database).finally(() => database.close());
}

export const hoursAgo = (hours: number): Date => new Date(Date.now() - hours * 3_600_000);
