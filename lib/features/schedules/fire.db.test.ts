import { eq } from "drizzle-orm";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startRuns } from "@/lib/entry/boot/start-runs";
import { actorFor } from "@/lib/entry/cli/actor-for";
import { cancelTask } from "@/lib/features/tasks/tasks";
import { database } from "@/lib/platform/storage/database";
import { useInstallation } from "@/testing/harness/use-installation.ts";
import { fireDue } from "./fire";
import { createSchedule, deleteSchedule } from "./schedules";

useInstallation(() => ({ PARLOR_MODEL: "demo/scripted", PARLOR_RATE_LIMIT: "off" }));
let stop;
beforeAll(async () => void (stop = await startRuns()));
afterAll(() => stop(0));

/** The moments at which a schedule fires while the clock goes through three days, a quarter of an hour at a time. */
async function firings(cron, timeZone, from) {
  const actor = await actorFor();
  const { query, tables } = database();
  const fired = [];
  const task = { type: "generate", input: { prompt: "Hi" } };
  const { id } = await createSchedule(actor, { name: "Daily", cron, timeZone, task }, "test", new Date(from));
  for (let quarter = 1; quarter <= 3 * 96; quarter++) {
    const now = new Date(Date.parse(from) + quarter * 900_000);
    await fireDue(now);
    const [{ taskId }] = await query.select().from(tables.schedules).where(eq(tables.schedules.id, id));
    if (taskId) fired.push(now.toISOString().slice(5, 16), await cancelTask(actor, taskId).then(() => []));
  }
  await deleteSchedule(actor, id);
  return fired.flat();
}

test.each([
  ["skip 02:30", "30 2 * * *", "Europe/Berlin", "2027-03-26T12:00Z", ["03-27T01:30", "03-28T01:00", "03-29T00:30"]],
  ["repeat 02:30", "30 2 * * *", "Europe/Berlin", "2027-10-29T12:00Z", ["10-30T00:30", "10-31T00:30", "11-01T01:30"]],
  ["skip 02:00", "0 2 * * *", "America/New_York", "2027-03-12T12:00Z", ["03-13T07:00", "03-14T07:00", "03-15T06:00"]],
  ["repeat 01:00", "0 1 * * *", "America/New_York", "2027-11-05T12:00Z", ["11-06T05:00", "11-07T05:00", "11-08T06:00"]],
  ["skip one of its two times", "30 2,14 28 * *", "Europe/Berlin", "2027-03-26T12:00Z", ["03-28T01:00", "03-28T12:30"]],
  ["repeat one of its two", "30 2,14 31 * *", "Europe/Berlin", "2027-10-29T12:00Z", ["10-31T00:30", "10-31T13:30"]],
])("a daily schedule fires once on the night when the clocks %s", async (_what, cron, timeZone, from, expected) => {
  expect(await firings(cron, timeZone, from)).toEqual(expected);
});
