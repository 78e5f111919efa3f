import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { eq } from "drizzle-orm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { numbers } from "@/testing/fakes/scripted-provider";
import { chatGptConversation } from "@/testing/fixtures/sample-exports";
import { runSql } from "@/testing/harness/databases";
import { sized } from "@/testing/harness/fault-size";
import { inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";

const KILLS = sized(5, 200);
const PIECES = numbers(1, 30);
const WHOLE = PIECES.join("");
// On PostgreSQL a dead process is known by its lease, of 15 seconds, having lapsed.
const SETTLING_MS = 60_000;

const app = useParlor(() => ({ PARLOR_TASKS_AT_ONCE: "50" }));
let count = 0;

/** Each does one piece of work, and as soon as Parlor has acknowledged it, adds the check that it was kept. */
const workers = {
  async chat(checks) {
    const conversationId = await app.api.newConversation("Counting");
    const prompt = `Count ${++count}`;
    const reader = await app.api.stream({ conversationId, prompt });
    await reader.runId();
    checks.push(async () => {
      const [question, reply] = await app.api.messages(conversationId);
      expect([question.content, reply.content]).toEqual([prompt, WHOLE.slice(0, reply.content.length)]);
      if (reader.last.type === "done") expect(reply).toMatchObject({ status: "complete", content: WHOLE });
      return reply.status !== "streaming";
    });
    await reader.ended;
  },
  async import(checks) {
    const file = numbers(1, 10).map(() => chatGptConversation(`c${++count}`, `Chat ${count}`, PIECES.slice(0, 6)));
    expect((await app.api.ok("POST", "/import", file)).imported).toBe(10);
    checks.push(async () => {
      expect((await app.api.ok("POST", "/import", file)).imported, "what was missing").toBe(0);
      return true;
    });
    await sleep(200);
  },
  task: (checks) => submit(checks, "generate", { prompt: "Count" }),
  plan: (checks) => submit(checks, "plan", { planId: "Twice" }),
};

async function submit(checks, type, input) {
  const taskId = await app.api.submit(type, input);
  checks.push(async () => {
    if (!(await app.api.ok("GET", `/tasks/${taskId}/status`)).completedAt) return false;
    const { result } = await app.api.ok("GET", `/tasks/${taskId}/result`);
    expect((result.content ?? result.output).trim()).toBe(WHOLE.trim());
    return true;
  });
  await sleep(700);
}

async function damage() {
  const { DATABASE_URL, PARLOR_DATA_DIR } = app.parlor.settings;
  if (DATABASE_URL) {
    const ours = "from pg_class where relnamespace = 'public'::regnamespace";
    await runSql(DATABASE_URL, "create extension if not exists amcheck");
    await runSql(
      DATABASE_URL,
      `select bt_index_check(oid, true) ${ours} and relam = (select oid from pg_am where amname = 'btree')`,
    );
    return runSql(DATABASE_URL, `select verify_heapam(oid) ${ours} and relkind = 'r'`);
  }
  const file = new Sqlite(join(PARLOR_DATA_DIR, "parlor.db"), { readonly: true });
  const found = [...file.pragma("integrity_check"), ...file.pragma("foreign_key_check")];
  file.close();
  return found.filter(({ integrity_check }) => integrity_check !== "ok");
}

/** Also what was never acknowledged, and the attempts that a task has left behind. */
const streaming = () =>
  inDatabase(app.parlor, async ({ query, tables: { runs, messages } }) => [
    ...(await query.select({ id: runs.id }).from(runs).where(eq(runs.status, "streaming"))),
    ...(await query.select({ id: messages.id }).from(messages).where(eq(messages.status, "streaming"))),
  ]);

/** Runs the checks, and returns those whose work has not ended. */
async function unsettled(checks) {
  const open = [];
  for (const check of checks) if (!(await check())) open.push(check);
  return open;
}

test(
  `${KILLS} kills at random moments lose nothing that was acknowledged`,
  { timeout: 180_000 + KILLS * 30_000 },
  async () => {
    app.provider.fallback = async (exchange) => (await exchange.drip(PIECES, 10)).finish();
    await app.api.ok("POST", "/plans", { name: "Twice", steps: ["a", "b"].map((name) => ({ name, prompt: "Count" })) });
    const all = [];
    let open = [];
    for (const [life, lifeMs] of fc.sample(fc.noBias(fc.integer({ min: 100, max: 1500 })), KILLS).entries()) {
      let isKilled = false;
      const checks = [];
      const load = [workers.chat, workers.chat, ...Object.values(workers)].map(async (work) => {
        while (!isKilled) await work(checks).catch((error) => expect(isKilled, error.message).toBe(true));
      });
      // Every second life is timed from when work has been acknowledged, so that a slow machine has some to lose too.
      if (life % 2 === 0) await expect.poll(() => checks.length).toBeGreaterThan(6);
      await sleep(lifeMs);
      isKilled = true;
      await Promise.all([app.parlor.server.stop("SIGKILL"), ...load]);
      expect([await damage(), app.parlor.faults()]).toEqual([[], []]);
      await app.parlor.start();
      all.push(...checks);
      open = await unsettled([...open, ...checks]);
      app.provider.reset();
    }
    await expect
      .poll(async () => (open = await unsettled(open)).length, { timeout: SETTLING_MS, interval: 500 })
      .toBe(0);
    expect(await unsettled(all)).toEqual([]);
    await expect.poll(streaming, { timeout: SETTLING_MS, interval: 500 }).toEqual([]);
    expect(all.length).toBeGreaterThan(KILLS * 3);
  },
);
