import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { temporaryFolder } from "@/testing/harness/programs";
import { openSqlite } from "./sqlite";

test("what is deleted during a backup does not wait for it, and leaves the WAL once it has ended", async () => {
  const file = join(temporaryFolder(), "parlor.db");
  const { query, tables, scrub, close } = await openSqlite(file);
  const isInWal = () => readFileSync(`${file}-wal`).includes("quetzal");
  await query.insert(tables.installation).values({ name: "note", value: "quetzal" });
  const backup = new Sqlite(file, { readonly: true });
  backup.exec("begin").prepare("select * from installation").all();
  await query.delete(tables.installation);

  await Promise.all([scrub(), scrub(), scrub()]);
  expect(isInWal()).toBe(true);

  backup.close();
  await expect.poll(isInWal).toBe(false);
  await close();
});

const count = (rows: number) =>
  sql`(with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${rows}) select count(*) from numbers)`;

test("a slow read holds up neither the event loop, nor another read, nor a write", async () => {
  const { query, tables, close } = await openSqlite(join(temporaryFolder(), "parlor.db"));
  await query.insert(tables.installation).values({ name: "note", value: "first" });
  const ended: string[] = [];
  const slow = query
    .select({ count: count(30_000_000) })
    .from(tables.installation)
    .then(() => ended.push("slow read"));
  await nextTurn();
  await query.update(tables.installation).set({ value: "second" });
  ended.push("write");
  expect(await query.select().from(tables.installation)).toEqual([{ name: "note", value: "second" }]);
  ended.push("quick read");
  await slow;
  expect(ended).toEqual(["write", "quick read", "slow read"]);
  await close();
});

test("while another process holds the write lock, reads go on, and writes are saved once it lets go", async () => {
  const file = join(temporaryFolder(), "parlor.db");
  const { query, tables, close } = await openSqlite(file);
  const other = new Sqlite(file).exec("begin immediate");
  const write = query.insert(tables.installation).values({ name: "note", value: "kept" }).execute();
  await nextTurn();
  expect(await query.select().from(tables.installation)).toEqual([]);
  other.close();
  await write;
  expect(await query.select().from(tables.installation)).toEqual([{ name: "note", value: "kept" }]);
  await close();
});

test("loops of quick queries let the event loop turn", async () => {
  const { query, tables, close } = await openSqlite(join(temporaryFolder(), "parlor.db"));
  let turns = 0;
  let queries = 0;
  async function loop() {
    for (; turns < 20 && queries < 100_000; queries++) await query.select().from(tables.installation);
  }
  const looping = Promise.all([loop(), loop(), loop()]);
  for (; turns < 20; turns++) await nextTurn();
  await looping;
  expect(queries).toBeLessThan(10_000);
  await close();
});

test("a part of a large buffer is stored as that part, and comes back as a Buffer", async () => {
  const { query, tables, close } = await openSqlite(join(temporaryFolder(), "parlor.db"));
  await query.insert(tables.installation).values({ name: "note", value: "" });
  const part = Buffer.from("some bytes of many").subarray(5, 10);
  expect(await query.select({ bytes: sql`${part}` }).from(tables.installation)).toStrictEqual([
    { bytes: Buffer.from("bytes") },
  ]);
  await close();
});
