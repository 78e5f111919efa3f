import { existsSync, mkdirSync } from "node:fs";
import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { Cipher } from "@/db/cipher";
import type { Database } from "@/db/database";
import { COPY_MARK } from "@/db/migration-files";
import { type Settings, settings } from "@/lib/base/config/settings";
import { AFTER_DAMAGE, isDatabaseDamage } from "@/lib/base/process/database-faults";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { tlsAdvice } from "./tls-advice";

export const sqliteFile = (dataDir: string): string => join(dataDir, "parlor.db");

/** For a command that would otherwise make an empty database in a mistyped folder, and report success. */
export function requireSqliteFile(dataDir: string): void {
  if (!existsSync(sqliteFile(dataDir)))
    throw new ParlorError(
      "NOT_FOUND",
      `There is no database at ${sqliteFile(dataDir)}; name its folder with --data-dir.`,
    );
}

type DatabaseLocation = Pick<Settings, "databaseUrl" | "dataDir">;

/** Opens and migrates the database that the settings name. Only that engine's driver is loaded. */
export async function openDatabase(
  {
    databaseUrl,
    dataDir,
    encryptionKey,
    oldEncryptionKey,
  }: DatabaseLocation & Pick<Settings, "encryptionKey" | "oldEncryptionKey">,
  { isRewriting = false } = {},
): Promise<Database> {
  const opening = { isRewriting, cipher: new Cipher(encryptionKey, isRewriting ? oldEncryptionKey : undefined) };
  try {
    if (databaseUrl) return await (await import("@/db/postgres")).openPostgres(databaseUrl, undefined, opening);
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    return await (await import("@/db/sqlite")).openSqlite(sqliteFile(dataDir), undefined, opening);
  } catch (error) {
    throw openFailure({ databaseUrl, dataDir }, error);
  }
}

/** Whether an older version wrote the database, so that opening it would change it. */
export async function awaitsMigration({ databaseUrl, dataDir }: DatabaseLocation): Promise<boolean> {
  try {
    if (databaseUrl) return await (await import("@/db/postgres")).awaitsMigration(databaseUrl);
    return (await import("@/db/sqlite-files")).awaitsMigration(sqliteFile(dataDir));
  } catch (error) {
    throw openFailure({ databaseUrl, dataDir }, error);
  }
}

export async function requireUnused({ databaseUrl, dataDir }: DatabaseLocation): Promise<void> {
  const isInUse = databaseUrl
    ? await (
        await import("@/db/postgres")
      )
        .isPostgresInUse(databaseUrl)
        .catch((error: unknown) => Promise.reject(openFailure({ databaseUrl, dataDir }, error)))
    : existsSync(sqliteFile(dataDir)) && (await import("@/db/sqlite-files")).isSqliteInUse(sqliteFile(dataDir));
  if (isInUse) throw new ParlorError("CONFLICT", "Parlor is running on this database. Stop every instance first.");
}

/** Deletes old pre-migration copies of the SQLite file, because they still hold data that has been deleted since. */
export async function purgeMigrationCopies(before: Date): Promise<void> {
  const { dataDir } = settings();
  for (const name of await readdir(dataDir).catch(() => [])) {
    const path = join(dataDir, name);
    if (path.startsWith(sqliteFile(dataDir) + COPY_MARK) && (await stat(path)).mtime < before)
      await rm(path, { force: true });
  }
}

export function openFailure({ databaseUrl, dataDir }: DatabaseLocation, error: unknown): ParlorError {
  const url = databaseUrl ? new URL(databaseUrl) : undefined;
  const place = url ? `PostgreSQL database at ${url.host}${url.pathname}` : `database ${sqliteFile(dataDir)}`;
  const { message, code } = error as NodeJS.ErrnoException;
  const advice = isDatabaseDamage(error) ? AFTER_DAMAGE : url && tlsAdvice(error as NodeJS.ErrnoException);
  const problem = `The ${place} cannot be opened: ${message || code}.`;
  return new ParlorError("STORAGE_UNAVAILABLE", advice ? `${problem} ${advice}` : problem);
}
