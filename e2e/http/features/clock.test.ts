import { setTimeout as sleep } from "node:timers/promises";
import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { hoursAgo, inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const FAST = `--import=${new URL("../../../testing/fakes/wrong-clock.js", import.meta.url).href}`;
const ask = () => app.api.call("POST", "/generate", { prompt: "Go" });
const signIn = () =>
  app.api.call(
    "POST",
    "/api/auth/password",
    { email: "nobody@example.com", password: "wrong one" },
    { origin: app.parlor.url },
  );

const corrections = {
  "while it runs": async () => {
    app.parlor.server.child.kill("SIGUSR2");
    await app.parlor.server.printed(/The clock is right/);
  },
  "while it is stopped": async () => {
    await app.parlor.server.stop();
    app.parlor.settings.NODE_OPTIONS = undefined;
    await app.parlor.start();
  },
};

test.each(Object.keys(corrections))(
  "a clock that ran 8 hours fast and is corrected %s leaves nobody waiting",
  async (when) => {
    await app.isolate({ NODE_OPTIONS: FAST, PARLOR_RATE_LIMIT: "2/minute" });
    const task = { type: "generate", input: { prompt: "Go" } };
    const schedule = await app.api.ok("POST", "/schedules", {
      name: "Often",
      cron: "* * * * *",
      timeZone: "UTC",
      task,
    });
    const hoursUntilNext = async () =>
      (Date.parse((await app.api.ok("GET", `/schedules/${schedule.id}`)).nextRunAt) - Date.now()) / 3_600_000;
    expect(await hoursUntilNext()).toBeGreaterThan(7);
    await expect.poll(async () => (await ask()).status).toBe(429);
    await expect.poll(async () => (await signIn()).status, { timeout: 30_000 }).toBe(429);
    const job = { attempts: 0, progress: 0, payload: {}, createdAt: hoursAgo(-8), startAt: hoursAgo(-8) };
    await inDatabase(app.parlor, ({ query, tables }) =>
      query.insert(tables.jobs).values([
        { ...job, id: "queued", type: "retention", status: "queued" },
        { ...job, id: "reminder", type: "reminder", status: "queued" },
        { ...job, id: "orphan", type: "retention", status: "running", leaseUntil: hoursAgo(-8) },
      ]),
    );

    await corrections[when]();
    expect([(await ask()).status, (await signIn()).status]).toEqual([200, 403]);
    await expect.poll(hoursUntilNext).toBeLessThan(1 / 50);
    const readJob = (id) =>
      inDatabase(
        app.parlor,
        async ({ query, tables: { jobs } }) => (await query.select().from(jobs).where(eq(jobs.id, id)))[0],
      );
    await expect.poll(async () => (await readJob("queued")).status).toBe("completed");
    await expect.poll(async () => Number((await readJob("orphan")).leaseUntil)).toBeLessThan(Date.now() + 60_000);
    // A reminder is for a time of day, which has not moved.
    expect((await readJob("reminder")).startAt).toEqual(job.startAt);
  },
);

test("a machine that sleeps through the time-out does not blame a provider that kept sending", async () => {
  await app.isolate({ PARLOR_SILENCE_TIMEOUT: "2" });
  const held = app.provider.hold();
  const stream = await app.api.stream({ prompt: "Go" });
  const exchange = (await held).say("Before ");
  await stream.until(({ text }) => text);
  const { child } = app.parlor.server;
  child.kill("SIGSTOP");
  exchange.say("during ");
  await sleep(3500);
  child.kill("SIGCONT");
  await stream.until(({ text }) => text.includes("during"));
  exchange.say("after.").finish();
  expect(await stream.outcome()).toMatchObject({ type: "done", content: "Before during after." });
});
