import type { Database } from "@/db/database";
import { slot } from "@/lib/base/process/slot";

export const databaseSlot = slot<Database>("database");
export const database = databaseSlot.get;
