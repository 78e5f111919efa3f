import { existsSync, statSync } from "node:fs";
import type { Settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { log } from "@/lib/base/process/log";
import { secretFile } from "@/lib/platform/secrets/load-secret";
import { sqliteFile } from "@/lib/platform/storage/open-database";

/**
 * A secret is written only after the database, so a secret without one means that the database was lost. An empty file
 * is the trace of a full disk or a failed copy, and is refused. A missing file may have been deleted on purpose.
 */
export function checkDataFolder({ databaseUrl, dataDir }: Settings): void {
  if (databaseUrl || !existsSync(secretFile(dataDir))) return;
  const file = sqliteFile(dataDir);
  const size = statSync(file, { throwIfNoEntry: false })?.size;
  if (size === 0)
    throw new ParlorError(
      "STORAGE_UNAVAILABLE",
      `${file} is empty, but the secret beside it shows that it held an installation, so put a copy back or run "parlor restore FILE", or delete both files to start afresh.`,
    );
  if (size === undefined)
    log().warn(
      { file },
      "the data folder has a secret but no database, so this is a new installation; if it should not be, check the folder and DATABASE_URL",
    );
}
