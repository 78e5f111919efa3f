import {
  createReadStream,
  createWriteStream,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { access, constants } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { awaitsMigration, copySqlite, inspectSqlite } from "@/db/sqlite-files";
import { recordEvent } from "@/lib/access/audit/audit";
import type { Settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { isDatabaseDamage } from "@/lib/base/process/database-faults";
import { VERSION } from "@/lib/base/process/version";
import { openInstallation } from "@/lib/entry/boot/open-installation";
import { secretFile } from "@/lib/platform/secrets/load-secret";
import { appendManifest, checkBackup } from "@/lib/platform/storage/backup-file";
import { requireSqliteFile, requireUnused, sqliteFile } from "@/lib/platform/storage/open-database";
import { type Invocation, print, report } from "./command";

function requireSqlite({ databaseUrl }: Settings): void {
  if (databaseUrl)
    throw new ParlorError(
      "FEATURE_NOT_AVAILABLE",
      'With PostgreSQL, use "pg_dump --format=custom" and "pg_restore", and keep PARLOR_SECRET; docs/backup.md has the steps.',
    );
}

/** Writes to a temporary file and renames it, so that `path` never holds a partial file. */
async function writeAtomically(path: string, write: (draft: string) => Promise<void>): Promise<void> {
  const draft = `${path}.partial`;
  rmSync(draft, { force: true });
  try {
    await write(draft);
    renameSync(draft, path);
  } finally {
    for (const suffix of ["", "-wal", "-shm"]) rmSync(draft + suffix, { force: true });
  }
}

export async function backup({ settings, operand: path }: Invocation): Promise<void> {
  const { dataDir, secret, encryptionKey } = settings;
  requireSqlite(settings);
  requireSqliteFile(dataDir);
  if (existsSync(path)) throw new ParlorError("CONFLICT", `${path} exists already. Name a new file.`);
  await access(dirname(path), constants.W_OK).catch(() => {
    throw new ParlorError("INVALID_PARAMETER", `${dirname(path)} is no folder that this user can write to.`);
  });
  // Skip the audit event if a migration is pending: opening the database would migrate it, and the older version of
  // Parlor could then not restore this backup.
  if (!awaitsMigration(sqliteFile(dataDir))) {
    const close = await openInstallation(settings);
    // A backup must work on a full disk, so a failure to record it is only reported.
    await recordEvent(null, "export.backup").catch(() => report("The audit log could not record this backup."));
    await close();
  }
  report("Copying the database…");
  await writeAtomically(path, async (draft) => {
    copySqlite(sqliteFile(dataDir), draft);
    await appendManifest(draft, {
      format: 1,
      version: VERSION,
      createdAt: new Date().toISOString(),
      secret: secret ? undefined : readFileSync(secretFile(dataDir), "utf8").trim(),
      encrypted: Boolean(encryptionKey),
    });
  });
  print(
    `Wrote ${path}.${secret ? " It does not hold PARLOR_SECRET." : ""}${encryptionKey ? " It does not hold PARLOR_ENCRYPTION_KEY." : ""}`,
  );
}

/** A damaged database counts as one, because something may yet be rescued from it. */
async function holdsInstallation(settings: Settings): Promise<boolean> {
  const file = sqliteFile(settings.dataDir);
  try {
    await requireUnused(settings);
    return existsSync(file) && inspectSqlite(file).users > 0;
  } catch (error) {
    if (isDatabaseDamage(error)) return true;
    throw error;
  }
}

export async function restore({ settings, operand: path }: Invocation): Promise<void> {
  const { dataDir } = settings;
  const target = sqliteFile(dataDir);
  requireSqlite(settings);
  if (await holdsInstallation(settings))
    throw new ParlorError(
      "CONFLICT",
      `${dataDir} holds an installation, so nothing was restored. Name an empty folder with --data-dir.`,
    );
  if (!existsSync(target) && existsSync(secretFile(dataDir)))
    throw new ParlorError(
      "CONFLICT",
      `${dataDir} holds a secret, perhaps of a PostgreSQL installation, so nothing was restored. Name an empty folder with --data-dir.`,
    );
  report("Checking the backup…");
  const { databaseBytes, secret, encrypted, createdAt } = await checkBackup(path);
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  await writeAtomically(target, async (draft) => {
    await pipeline(
      createReadStream(path, { end: databaseBytes - 1 }),
      createWriteStream(draft, { mode: 0o600, flush: true }),
    );
    const { problem } = inspectSqlite(draft);
    if (problem) throw new ParlorError("INVALID_FILE_FORMAT", `Nothing was restored, because ${problem}.`);
    for (const file of [`${target}-wal`, `${target}-shm`, secretFile(dataDir)]) rmSync(file, { force: true });
    if (secret) writeFileSync(secretFile(dataDir), `${secret}\n`, { mode: 0o600, flush: true });
  });
  const needed = [!secret && "PARLOR_SECRET", encrypted && "PARLOR_ENCRYPTION_KEY"].filter(Boolean).join(" and ");
  print(
    `Restored the backup of ${createdAt} into ${dataDir}.${needed && ` Start Parlor with the ${needed} that it had.`}`,
  );
}
