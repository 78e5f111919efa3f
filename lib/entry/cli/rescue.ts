import { mkdtemp, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { asc, eq } from "drizzle-orm";
import { salvage } from "@/db/salvage";
import type { Settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { isDatabaseDamage } from "@/lib/base/process/database-faults";
import { fileStem } from "@/lib/features/exports/file-stem";
import { listHistories, type OwnedHistory, RESCUED_TABLES, rescueHistory } from "@/lib/features/exports/rescue-history";
import { database, databaseSlot } from "@/lib/platform/storage/database";
import { openDatabase, openFailure, requireSqliteFile, sqliteFile } from "@/lib/platform/storage/open-database";
import { type Invocation, print, report } from "./command";
import { createFolder, writeFiles } from "./write-files";

const LAST_RESORT = 'Restore a backup, or try ".recover" in the sqlite3 program.';

/** Where a history goes: the owner's first into the folder itself, as with "parlor export", and others' below it. */
async function foldersOf(histories: OwnedHistory[], root: string): Promise<Map<OwnedHistory, string>> {
  const { query, tables } = database();
  const { users, members } = tables;
  const people = await query.select({ id: users.id, email: users.email, role: users.role }).from(users);
  const owner = people.find(({ role }) => role === "owner");
  const [first] = await query
    .select()
    .from(members)
    .where(eq(members.userId, owner?.id ?? ""))
    .orderBy(asc(members.createdAt));
  return new Map(
    histories.map((history) => {
      const { userId, workspaceId } = history;
      const isOwners = userId === owner?.id && workspaceId === first?.workspaceId;
      const name = people.find(({ id }) => id === userId)?.email ?? "unknown";
      const other = join(root, "others", `${fileStem(name)} ${userId.slice(-8)} ${workspaceId}`.trim());
      return [history, isOwners || histories.length === 1 ? root : other];
    }),
  );
}

/** Opens a copy of what can be read, in `scratch`. Returns the tables that have lost rows. */
async function openSalvaged(settings: Settings, scratch: string): Promise<string[]> {
  const copy = { ...settings, dataDir: scratch };
  await (await openDatabase(copy, { isRewriting: true })).close();
  let damaged: string[];
  try {
    damaged = salvage(sqliteFile(settings.dataDir), sqliteFile(scratch), RESCUED_TABLES, (table) =>
      report(`Reading ${table}…`),
    );
  } catch (error) {
    if (!isDatabaseDamage(error)) throw openFailure(settings, error);
    throw new ParlorError(
      "STORAGE_UNAVAILABLE",
      `The start of the database is damaged, so nothing in it can be found. ${LAST_RESORT}`,
    );
  }
  const opened = await openDatabase(copy, { isRewriting: true }).catch((error: ParlorError) => {
    throw new ParlorError(error.code, error.message.replace(scratch, settings.dataDir));
  });
  databaseSlot.set(opened);
  return damaged;
}

/** Changes nothing in the data folder's database. */
export async function rescue({ settings, operand: folder }: Invocation): Promise<void> {
  if (settings.databaseUrl)
    throw new ParlorError(
      "FEATURE_NOT_AVAILABLE",
      '"parlor rescue" reads a SQLite file. With PostgreSQL, use its own tools.',
    );
  requireSqliteFile(settings.dataDir);
  // On opening an empty file, SQLite would delete the write-ahead log beside it, which may be all that is left.
  if ((await stat(sqliteFile(settings.dataDir))).size === 0)
    throw new ParlorError(
      "STORAGE_UNAVAILABLE",
      `${sqliteFile(settings.dataDir)} is empty, so there is nothing to rescue. Restore a backup.`,
    );
  await createFolder(folder);
  const scratch = await mkdtemp(join(folder, ".rescue-"));
  const losses: string[] = [];
  try {
    const damaged = await openSalvaged(settings, scratch);
    const histories = await listHistories();
    if (histories.length === 0 && damaged.length > 0)
      throw new ParlorError(
        "STORAGE_UNAVAILABLE",
        `No conversation could be found, because these tables are damaged: ${damaged.join(", ")}. ${LAST_RESORT}`,
      );
    for (const [history, target] of await foldersOf(histories, folder)) {
      await writeFiles(
        target,
        rescueHistory(history, (loss) => losses.push(loss)),
      );
      const count = history.conversationIds.length;
      print(`Rescued ${count} conversation${count === 1 ? "" : "s"} to ${target}.`);
    }
    if (histories.length === 0) print("No conversation could be found.");
    if (damaged.length > 0) losses.push(`Parts of these tables could not be read: ${damaged.join(", ")}.`);
    print(losses.length > 0 ? losses.join("\n") : "No loss was found in the history.");
  } finally {
    await databaseSlot.find()?.close();
    await rm(scratch, { recursive: true, force: true });
  }
}
