import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { temporaryFolder } from "@/testing/harness/programs";
import { SqlitePool } from "./sqlite-pool";

test("a thread that slow work has started ends after it, although quick reads keep coming", async () => {
  const pool = new SqlitePool(join(temporaryFolder(), "parlor.db"), 300);
  const threadFor = (purpose) => pool.use(purpose, async (thread) => thread);
  const first = await threadFor("write");

  const { promise: slowWork, resolve: finish } = Promise.withResolvers();
  const slow = pool.use("write", () => slowWork);
  const second = await threadFor("read");
  expect(second).not.toBe(first);
  await sleep(700);
  expect(await threadFor("read")).toBe(second);

  finish();
  await slow;
  await expect.poll(async () => (await threadFor("read")) === first, { interval: 20 }).toBe(true);
  await expect.poll(() => second.isOpen).toBe(false);
  await pool.close();
});
