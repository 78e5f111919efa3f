import { existsSync, rmSync } from "node:fs";
import { eq } from "drizzle-orm";
import { UNFINISHED } from "@/db/cipher";
import { dropTokens, rewriteAll } from "@/db/rewrite";
import { settingsSlot } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { buildIndex } from "@/lib/content/message-search/search-index";
import { forgetIndexes } from "@/lib/content/passage-search/index-file";
import { scratchRoot } from "@/lib/features/imports/scratch";
import { databaseSlot } from "@/lib/platform/storage/database";
import { claimValue } from "@/lib/platform/storage/installation-values";
import {
  openDatabase,
  purgeMigrationCopies,
  requireSqliteFile,
  requireUnused,
  sqliteFile,
} from "@/lib/platform/storage/open-database";
import { type Invocation, print, progressReporter } from "./command";

/**
 * Rewrites the database with the current encryption key. If this is interrupted, Parlor refuses to start until the
 * command has been run again to its end.
 */
export async function encrypt({ settings }: Invocation): Promise<void> {
  if (!settings.encryptionKey)
    throw new ParlorError(
      "MISSING_REQUIRED_FIELD",
      'Set PARLOR_ENCRYPTION_KEY to the new key first; "openssl rand -hex 32" makes one.',
    );
  settingsSlot.set(settings);
  if (!settings.databaseUrl) requireSqliteFile(settings.dataDir);
  await requireUnused(settings);
  const database = await openDatabase(settings, { isRewriting: true });
  const reportProgress = progressReporter();
  databaseSlot.set(database);
  try {
    await claimValue(UNFINISHED, "yes");
    await rewriteAll(database, (table, rows) => reportProgress(`${table}: ${rows} rows`));
    await database.transaction(async (transaction) => {
      await dropTokens(database, transaction);
      await buildIndex(transaction, (done) => reportProgress(`search index: ${done} conversations`));
      await forgetIndexes(transaction);
    });
    reportProgress("Writing the files anew…", true);
    await database.compact();
    await purgeMigrationCopies(new Date(Date.now() + 60_000));
    rmSync(scratchRoot(), { recursive: true, force: true });
    const { installation } = database.tables;
    await database.query.delete(installation).where(eq(installation.name, UNFINISHED));
  } finally {
    await database.close();
  }
  print(
    "Everything is encrypted with PARLOR_ENCRYPTION_KEY. Keep that key apart from the backups: nothing opens without it.",
  );
  print(
    settings.databaseUrl
      ? "Earlier dumps, replicas and PostgreSQL's own log of writes are as they were; docs/encryption.md says how to be rid of them."
      : "Earlier backups are as they were.",
  );
  if (settings.databaseUrl && existsSync(sqliteFile(settings.dataDir)))
    print(`So is ${sqliteFile(settings.dataDir)}, which is no longer in use. Delete it, and its -wal and -shm.`);
}
