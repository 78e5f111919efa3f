import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runSql } from "../harness/databases.ts";
import type { Parlor } from "../harness/parlor.ts";

/** All that an installation has stored: the bytes of its data folder, the rows of its PostgreSQL, and its log. */
export async function everythingStored({
  settings: { PARLOR_DATA_DIR = "", DATABASE_URL },
  server,
}: Parlor): Promise<string> {
  const files = readdirSync(PARLOR_DATA_DIR, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const stored: unknown[] = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), "latin1"));
  if (DATABASE_URL) {
    for (const { name } of await runSql(
      DATABASE_URL,
      "select schemaname || '.' || tablename as name from pg_tables where schemaname in ('public', 'pgboss')",
    )) {
      stored.push(JSON.stringify(await runSql(DATABASE_URL, `select * from ${name}`)));
    }
  }
  return stored.join() + server.stderr;
}
