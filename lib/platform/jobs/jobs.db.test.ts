import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { eq } from "drizzle-orm";
import { afterEach, expect, test } from "vitest";
import { createId } from "@/lib/base/create-id";
import { openQueue } from "@/lib/entry/boot/open-queue";
import { database } from "@/lib/platform/storage/database";
import { useInstallation } from "@/testing/harness/use-installation";
import { cancelJob, enqueueJob, listDeadJobs, readJob, reviveJob } from "./jobs";
import { startWorker } from "./worker";

useInstallation();
const LEASE_MS = 1500;
const workers = [];
afterEach(() => Promise.all(workers.splice(0).map((worker) => worker.stop())));

/** Only the tests of leases have one so short that a busy machine could miss its renewal. */
async function work(type, leaseMs?) {
  await openQueue([type]);
  workers.push(await startWorker([type], leaseMs));
  return type;
}
const define = (run, rest = {}, leaseMs?) =>
  work({ name: `test-${createId()}`, concurrency: 1, maxAttempts: 3, retryDelayMs: 200, run, ...rest }, leaseMs);
const enqueue = (type, payload = null, options?) =>
  database().transaction((transaction) => enqueueJob(transaction, type, payload ?? {}, options));
const reaches = (id, fields) => expect.poll(() => readJob(id)).toMatchObject(fields);

test("a job runs if its transaction commits, and never if it rolls back", async () => {
  const seen = [];
  const type = await define(async (payload) => void seen.push(payload));
  const failing = database().transaction(async (transaction) => {
    await enqueueJob(transaction, type, "lost");
    throw new Error("changed my mind");
  });
  await expect(failing).rejects.toThrow("changed my mind");
  await reaches(await enqueue(type, "kept\u0000"), { status: "completed", progress: 100 });
  expect(seen).toEqual(["kept\u0000"]);
});

test("a delayed job waits for its time, and holds up no other", async () => {
  const starts = [];
  const type = await define(async (name) => void starts.push([name, Date.now()]));
  await enqueue(type, "in an hour", { delayMs: 3_600_000 });
  await reaches(await enqueue(type, "soon"), { status: "completed" });
  const before = Date.now();
  const late = await enqueue(type, "late", { delayMs: 2000 });
  await reaches(late, { status: "completed" });
  expect(starts.map(([name]) => name)).toEqual(["soon", "late"]);
  expect(starts[1][1] - before).toBeGreaterThanOrEqual(1990);
});

test("a delay counts from the call, however long its transaction has been open", async () => {
  let startedAt, calledAt;
  const type = await define(async () => void (startedAt = Date.now()));
  const id = await database().transaction(async (transaction) => {
    await sleep(1000);
    calledAt = Date.now();
    return enqueueJob(transaction, type, {}, { delayMs: 1000 });
  });
  await reaches(id, { status: "completed" });
  expect(startedAt - calledAt).toBeGreaterThanOrEqual(990);
});

test("failures are retried with growing waits, then kept as a dead letter that can be revived", async () => {
  const starts = [];
  const type = await define(
    async () => (starts.push(Date.now()) <= 3 ? Promise.reject(new Error("no luck")) : undefined),
    { retryDelayMs: 600 },
  );
  const id = await enqueue(type);
  await reaches(id, { status: "dead", attempts: 3, error: "no luck" });
  expect([starts[1] - starts[0] >= 590, starts[2] - starts[1] >= 1190]).toEqual([true, true]);
  expect((await listDeadJobs()).map((job) => job.id)).toContain(id);
  expect(await reviveJob(id)).toBe(true);
  await reaches(id, { status: "completed", error: null });
});

test("a running job shows its progress and is aborted by a cancel; a cancelled one that waits never starts", async () => {
  const log = [];
  const type = await define(async (name, { signal, progress }) => {
    log.push(name);
    await progress(40);
    if (name === "running") await once(signal, "abort");
  });
  const running = await enqueue(type, "running");
  await reaches(running, { status: "running", progress: 40 });
  const waiting = await enqueue(type, "waiting");
  const last = await enqueue(type, "last");
  expect([await cancelJob(waiting), await cancelJob(running)]).toEqual([true, true]);
  await reaches(last, { status: "completed" });
  expect([log, (await readJob(running)).status, await cancelJob(last)]).toEqual([
    ["running", "last"],
    "cancelled",
    false,
  ]);
});

test("no more run at once than the type allows, and each runs once", async () => {
  let active = 0;
  let most = 0;
  const done = [];
  const full = Promise.withResolvers();
  const type = await define(
    async (number) => {
      most = Math.max(most, ++active);
      if (active === 3) full.resolve();
      await full.promise;
      await sleep(150);
      active--;
      done.push(number);
    },
    { concurrency: 3 },
  );
  await Promise.all(Array.from({ length: 30 }, (_, number) => enqueue(type, number)));
  await expect.poll(() => done.length).toBe(30);
  expect([most, new Set(done).size]).toEqual([3, 30]);
});

test("a job that outlasts its lease keeps it", async () => {
  const type = await define(() => sleep(LEASE_MS * 2), {}, LEASE_MS);
  await reaches(await enqueue(type), { status: "completed", attempts: 1 });
});

test("a job whose worker died is taken over once its lease lapses", async () => {
  const type = await define(async () => undefined, {}, LEASE_MS);
  const id = await enqueue(type, {}, { delayMs: 3_600_000 });
  const { query, tables } = database();
  await query
    .update(tables.jobs)
    .set({ status: "running", attempts: 1, leaseUntil: new Date(Date.now() + LEASE_MS) })
    .where(eq(tables.jobs.id, id));
  await reaches(id, { status: "completed", attempts: 2 });
});

test("a worker that shuts down hands its job to the next", async () => {
  const type = await define((_payload, { signal }) => sleep(60_000, undefined, { signal }), { maxAttempts: 1 });
  const id = await enqueue(type);
  await reaches(id, { status: "running" });
  await workers.pop().stop();
  await work({ ...type, run: async () => undefined });
  await reaches(id, { status: "completed" });
});
