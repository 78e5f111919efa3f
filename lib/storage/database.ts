import type { Database } from "@/db/database";
import { slot } from "@/lib/process/slot";

export const databaseSlot = slot<Database>("database");
export const database = databaseSlot.get;
