import { eq } from "drizzle-orm";
import type { Queries } from "@/db/database";
import { database } from "./database";

type Name =
  | "ownerId"
  | "secretCheck"
  | "jobsTicketed"
  | "defaults"
  | "onlineTools"
  | "webSearch"
  | "disabledMcpServers"
  | "prices"
  | "modelCorrections"
  | "measurements"
  | "resultsMoved"
  | "retention"
  | "signUp"
  | "encrypting";

export async function readValue(name: Name, queries: Queries = database().query): Promise<string | undefined> {
  const { installation } = database().tables;
  const [row] = await queries.select().from(installation).where(eq(installation.name, name));
  return row?.value;
}

/** Sets a value only if it is unset, and returns whether it did. Of concurrent callers on any instance, one wins. */
export async function claimValue(name: Name, value: string, queries: Queries = database().query): Promise<boolean> {
  const { installation } = database().tables;
  const rows = await queries.insert(installation).values({ name, value }).onConflictDoNothing().returning();
  return rows.length > 0;
}

/** An atomic read-modify-write: the upsert locks the row. `change` gets "" for a value that has never been set. */
export function changeValue(name: Name, change: (value: string) => string): Promise<void> {
  const { installation } = database().tables;
  return database().transaction(async (transaction) => {
    const [row] = await transaction
      .insert(installation)
      .values({ name, value: "" })
      .onConflictDoUpdate({ target: installation.name, set: { name } })
      .returning();
    await transaction
      .update(installation)
      .set({ value: change(row?.value ?? "") })
      .where(eq(installation.name, name));
  });
}
