import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { ApiClient } from "@/testing/harness/api-client";
import { createDatabase } from "@/testing/harness/databases";
import { Parlor } from "@/testing/harness/parlor";
import { ownerClient } from "@/testing/harness/people";
import { startPostgres, startRedis } from "@/testing/harness/services";

const provider = new ScriptedProvider();
let postgres, redis, instances, owner;

beforeAll(async () => {
  [postgres, redis] = await Promise.all([startPostgres(), startRedis(), provider.start()]);
  const settings = {
    DATABASE_URL: await createDatabase(postgres.url),
    REDIS_URL: redis.url,
    PARLOR_SECRET: "the same on every instance",
    PARLOR_MAX_CONCURRENT: "70",
  };
  instances = await Promise.all([1, 2].map(async () => (await Parlor.create(settings, provider)).start()));
  owner = await ownerClient(instances[0]);
});
afterEach(() => {
  provider.reset();
  expect(instances.flatMap((instance) => instance.faults())).toEqual([]);
});
afterAll(() => Promise.all([postgres.stop(), redis.stop(), provider.stop()]));

const newKey = async (limit) => (await owner.ok("POST", "/keys", { name: "Test", limit })).key;
const burst = (key, count, call) =>
  Promise.all(Array.from({ length: count }, (_, index) => call(new ApiClient(instances[index % 2].url, key))));
const ask = (api) => api.call("POST", "/generate", { prompt: "Hi" });
const passed = (answers) => answers.filter(({ status }) => status !== 429);

test.each([{ minute: 60 }, { day: 45 }])("%j holds exactly under 200 calls at once", async (limit) => {
  const [most] = Object.values(limit);
  const allowed = passed(await burst(await newKey(limit), 200, ask));
  const remaining = allowed.map(
    ({ status, headers }) => status === 200 && Number(headers.get("x-ratelimit-remaining")),
  );
  expect([remaining.sort((first, second) => first - second), provider.requests.length]).toEqual([
    [...Array(most).keys()],
    most,
  ]);
});

test("the cap on runs holds exactly under 200 calls at once", async () => {
  const held = Array.from({ length: 70 }, () => provider.hold());
  const streams = passed(
    await burst(await newKey({}), 200, (api) => api.fetch("POST", "/generate/stream", { prompt: "Hi" })),
  );
  for (const exchange of held) (await exchange).say("Done").finish();
  const texts = await Promise.all(streams.map((response) => response.text()));
  expect(texts.map((text) => text.includes("event: done"))).toEqual(Array(70).fill(true));
});

test("one Idempotency-Key on both instances makes one task, which either can cancel", async () => {
  const held = provider.hold();
  const answers = await burst(owner.key, 20, (api) =>
    api.call("POST", "/tasks", { type: "generate", input: { prompt: "Once" } }, { "idempotency-key": "one" }),
  );
  const [taskId, ...others] = new Set(answers.map(({ body }) => body.taskId));
  const exchange = await held;
  const cancels = await burst(owner.key, 2, (api) => api.call("DELETE", `/tasks/${taskId}`));
  expect([others, cancels.map(({ status }) => status).sort()]).toEqual([[], [200, 409]]);
  await expect.poll(() => exchange.closed).toBe(true);
});

test("two instances share a schedule, and each due time fires once", async () => {
  const task = { type: "generate", input: { prompt: "Tick" } };
  const { id } = await owner.ok("POST", "/schedules", { name: "Tick", cron: "*/3 * * * * *", timeZone: "UTC", task });
  const history = async () => (await owner.ok("GET", `/tasks?scheduleId=${id}`)).items;
  await expect.poll(async () => (await history()).length).toBeGreaterThan(3);
  await owner.ok("DELETE", `/schedules/${id}`);
  const tasks = await Promise.all((await history()).map(({ taskId }) => owner.ended(taskId)));
  const times = new Set(tasks.map(({ submittedAt }) => Math.floor(Date.parse(submittedAt) / 3000)));
  expect([times.size, provider.requests.length]).toEqual([tasks.length, tasks.length]);
});

test("a minute that began with Redis holds exactly without it", async () => {
  const key = await newKey({ minute: 60 });
  const before = passed(await burst(key, 25, ask));
  await redis.stop();
  onTestFinished(() => redis.start());
  expect([before.length, passed(await burst(key, 200, ask)).length]).toEqual([25, 35]);
});
