import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { getTableColumns, getTableName } from "drizzle-orm";
import { expect, test } from "vitest";
import { runSql, suiteDatabaseUrl } from "@/testing/harness/databases";
import { temporaryFolder } from "@/testing/harness/programs";
import { readMigrations } from "./migration-files";
import { openPostgres } from "./postgres";
import { openSqlite } from "./sqlite";

const engine = process.env.PARLOR_TEST_ENGINE ?? "sqlite";
const migrations = readMigrations(engine);

async function newStore() {
  const url = await suiteDatabaseUrl();
  const file = join(temporaryFolder(), "test.db");
  const open = async (list) => (url ? openPostgres(url, list) : openSqlite(file, list));
  async function sql(text) {
    if (url) return runSql(url, text);
    const connection = new Sqlite(file);
    const statement = connection.prepare(text);
    const rows = statement.reader ? statement.all() : [statement.run()];
    connection.close();
    return rows;
  }
  return { open, sql, migrate: async (list) => (await open(list)).close() };
}

const sampleOf = (type) =>
  ({ blob: "x'0000803f'", array: "'{1}'" })[type.toLowerCase()] ?? (type.startsWith("timestamp") ? "now()" : "'1'");

/** Puts a row in every table, with "1" in every text column, so that each foreign key finds its parent. */
async function populate({ open, sql }, list) {
  const database = await open(list);
  await database.close();
  const filled = [];
  for (const table of Object.values(database.tables).map(getTableName)) {
    const columns = await sql(
      engine === "sqlite"
        ? `select name, type from pragma_table_info('${table}')`
        : `select column_name as name, data_type as type from information_schema.columns where table_name = '${table}' and table_schema = 'public'`,
    );
    if (columns.length === 0) continue;
    await sql(
      `insert into ${table} (${columns.map(({ name }) => `"${name}"`)}) values (${columns.map(({ type }) => sampleOf(type))})`,
    );
    filled.push([table, await sql(`select * from ${table}`)]);
  }
  return filled;
}

const rebuild = {
  name: "9999-rebuild",
  sql:
    engine === "sqlite"
      ? "create table rebuilt (id text primary key, name text, slug text, created_at integer, policy text, budget text); insert into rebuilt select * from workspaces; drop table workspaces; alter table rebuilt rename to workspaces;"
      : "alter table workspaces add column extra text",
};

test.each([...migrations.slice(1), rebuild].map((migration, index) => [migration.name, index + 1]))(
  "migration %s keeps every row of a populated database",
  async (_name, applied) => {
    const store = await newStore();
    const all = [...migrations, rebuild];
    const before = await populate(store, all.slice(0, applied));
    await store.migrate(all.slice(0, applied + 1));
    expect(before.length).toBeGreaterThan(10);
    // How much of a file is in the keyword index is no content: a migration may have the index built anew.
    for (const row of new Map(before).get("files") ?? []) delete row.indexed;
    for (const [table, rows] of before) expect(await store.sql(`select * from ${table}`), table).toMatchObject(rows);
  },
);

test("the migrations make every column of the schema", async () => {
  const store = await newStore();
  await populate(store, migrations);
  const database = await store.open(migrations);
  for (const table of Object.values(database.tables))
    expect(Object.keys((await database.query.select().from(table))[0])).toEqual(Object.keys(getTableColumns(table)));
  await database.close();
});

test("a migration that fails changes nothing", async () => {
  const store = await newStore();
  await populate(store, migrations);
  await expect(
    store.migrate([...migrations, { name: "9999-broken", sql: "delete from messages; select * from nowhere;" }]),
  ).rejects.toThrow(/nowhere/);
  expect(await store.sql("select id from messages")).toHaveLength(1);
  await store.migrate(migrations);
});

test("a database from a newer version is refused", async () => {
  const store = await newStore();
  await store.migrate([...migrations, rebuild]);
  await expect(store.open(migrations)).rejects.toThrow(/newer version of Parlor/);
});

test("one transaction's rollback does not erase another's write", async () => {
  const database = await (await newStore()).open(migrations);
  const { installation } = database.tables;
  const write = (number) =>
    database.transaction(async (transaction) => {
      await transaction.insert(installation).values({ name: String(number), value: "" });
      if (number % 2) throw new Error("odd");
    });
  await Promise.allSettled(Array.from({ length: 200 }, (_, number) => write(number)));
  expect((await database.query.select().from(installation)).map(({ name }) => name % 2)).toEqual(Array(100).fill(0));
  await database.close();
});
