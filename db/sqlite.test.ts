import { readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test, vi } from "vitest";
import { temporaryFolder } from "@/testing/harness/programs";
import { openSqlite } from "./sqlite";

test("what is deleted during a backup does not wait for it, and leaves the WAL once it has ended", async () => {
  const file = join(temporaryFolder(), "parlor.db");
  const { query, tables, scrub, close } = openSqlite(file);
  const isInWal = () => readFileSync(`${file}-wal`).includes("quetzal");
  await query.insert(tables.installation).values({ name: "note", value: "quetzal" });
  const backup = new Sqlite(file, { readonly: true });
  backup.exec("begin").prepare("select * from installation").all();
  await query.delete(tables.installation);

  const { pragma } = Sqlite.prototype;
  const waits = [];
  const spy = vi.spyOn(Sqlite.prototype, "pragma").mockImplementation(function (source, options) {
    if (source.startsWith("wal_checkpoint")) waits.push(pragma.call(this, "busy_timeout", { simple: true }));
    return pragma.call(this, source, options);
  });
  await Promise.all([scrub(), scrub(), scrub()]);
  spy.mockRestore();
  expect([waits, isInWal()]).toEqual([[50], true]);

  backup.close();
  await expect.poll(isInWal).toBe(false);
  await close();
});
