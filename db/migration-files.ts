import { readdirSync, readFileSync } from "node:fs";
import type { Engine } from "./column-kit";

/** One SQL file of db/migrations. */
export interface Migration {
  /** The file's name without `.sql`. Migrations are applied in the order of their names. */
  name: string;
  sql: string;
}

export function readMigrations(engine: Engine): Migration[] {
  // The build copies this folder beside the bundled server, so the same relative path holds there.
  const folder = new URL(`./migrations/${engine}/`, import.meta.url);
  return readdirSync(folder)
    .filter((file) => file.endsWith(".sql"))
    .sort()
    .map((file) => ({ name: file.slice(0, -".sql".length), sql: readFileSync(new URL(file, folder), "utf8") }));
}

/** Part of the file name of the SQLite backup that is made before a migration. */
export const COPY_MARK = ".before-";

export const createLedger = "create table if not exists parlor_migrations (name text primary key)";

export function pendingMigrations(known: Migration[], applied: string[]): Migration[] {
  const unknown = applied.find((name) => !known.some((migration) => migration.name === name));
  if (unknown) {
    throw new Error(`it was written by a newer version of Parlor (migration ${unknown}), so upgrade Parlor to open it`);
  }
  return known.filter((migration) => !applied.includes(migration.name));
}
