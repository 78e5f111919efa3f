import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Database } from "@/db/database";
import { ParlorError } from "@/lib/errors/parlor-error";
import type { Settings } from "@/lib/settings/settings";

export const sqliteFile = (dataDir: string): string => join(dataDir, "parlor.db");

/** Opens and migrates the database that the settings name. Only that engine's driver is loaded. */
export async function openDatabase({
  databaseUrl,
  dataDir,
}: Pick<Settings, "databaseUrl" | "dataDir">): Promise<Database> {
  try {
    if (databaseUrl) return await (await import("@/db/postgres")).openPostgres(databaseUrl);
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    return (await import("@/db/sqlite")).openSqlite(sqliteFile(dataDir));
  } catch (error) {
    throw openFailure({ databaseUrl, dataDir }, error);
  }
}

export function openFailure(
  { databaseUrl, dataDir }: Pick<Settings, "databaseUrl" | "dataDir">,
  error: unknown,
): ParlorError {
  const url = databaseUrl ? new URL(databaseUrl) : undefined;
  const place = url ? `PostgreSQL database at ${url.host}${url.pathname}` : `database ${sqliteFile(dataDir)}`;
  const { message, code } = error as NodeJS.ErrnoException;
  return new ParlorError("STORAGE_UNAVAILABLE", `The ${place} cannot be opened: ${message || code}.`);
}
