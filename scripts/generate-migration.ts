/** `npm run migration -- NAME` writes the next migration of each engine from the difference to its snapshot. */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import {
  generateDrizzleJson,
  generateMigration,
  generateSQLiteDrizzleJson,
  generateSQLiteMigration,
} from "drizzle-kit/api";
import { defineTables } from "../db/schema";

const name = process.argv[2];
if (!name || !/^[a-z0-9-]+$/.test(name))
  throw new Error("Name the migration in lower case: npm run migration -- add-folders");

const generators = {
  sqlite: {
    snapshot: (tables: Record<string, unknown>) => generateSQLiteDrizzleJson(tables, undefined, "snake_case"),
    difference: generateSQLiteMigration,
  },
  postgres: {
    snapshot: (tables: Record<string, unknown>) => generateDrizzleJson(tables, undefined, undefined, "snake_case"),
    difference: generateMigration,
  },
};

for (const engine of ["sqlite", "postgres"] as const) {
  const { snapshot, difference } = generators[engine];
  const folder = `db/migrations/${engine}`;
  const snapshotFile = `${folder}/snapshot.json`;
  mkdirSync(folder, { recursive: true });
  const before = existsSync(snapshotFile) ? JSON.parse(readFileSync(snapshotFile, "utf8")) : await snapshot({});
  const after = await snapshot(defineTables(engine));
  const statements = await difference(before, after);
  if (statements.length === 0) {
    console.log(`${engine}: the schema has not changed.`);
    continue;
  }
  const number = readdirSync(folder).filter((file) => file.endsWith(".sql")).length + 1;
  const file = `${folder}/${String(number).padStart(4, "0")}-${name}.sql`;
  writeFileSync(file, `${statements.join("\n")}\n`);
  writeFileSync(snapshotFile, `${JSON.stringify(after)}\n`);
  console.log(file);
}
