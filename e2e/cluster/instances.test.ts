import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { checkpointedText } from "@/testing/checks/checkpointed-text";
import { numbers, ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { ApiClient, EventReader } from "@/testing/harness/api-client";
import { createDatabase } from "@/testing/harness/databases";
import { Parlor } from "@/testing/harness/parlor";
import { ownerClient } from "@/testing/harness/people";
import { startPostgres, startRedis } from "@/testing/harness/services";

const provider = new ScriptedProvider();
const upTo = (last) => numbers(1, last).join("");
let postgres, redis, instances, one, two;

beforeAll(async () => {
  [postgres, redis] = await Promise.all([startPostgres(), startRedis(), provider.start()]);
  const settings = {
    DATABASE_URL: await createDatabase(postgres.url),
    REDIS_URL: redis.url,
    PARLOR_SECRET: "the same on every instance",
  };
  // Both start, and migrate the empty database, at once.
  instances = await Promise.all([1, 2].map(async () => (await Parlor.create(settings, provider)).start()));
  one = await ownerClient(instances[0]);
  two = new ApiClient(instances[1].url, one.key);
});
afterEach(() => {
  provider.reset();
  expect(instances.flatMap((instance) => instance.faults())).toEqual([]);
});
afterAll(() => Promise.all([postgres.stop(), redis.stop(), provider.stop()]));

/** A reply that the first instance produces and the second follows, counted up to 10. */
async function startCounting() {
  const held = provider.hold();
  const conversationId = await one.newConversation("Counting");
  const near = await one.stream({ conversationId, prompt: "Count" });
  const runId = await near.runId();
  const exchange = await (await held).drip(numbers(1, 5), 10);
  const far = await two.follow(runId);
  await exchange.drip(numbers(6, 10), 10);
  await far.until(({ text }) => text === upTo(10));
  return { conversationId, runId, near, far, exchange, reply: async () => (await two.messages(conversationId))[1] };
}

const health = async (api) => (await api.call("GET", "/api/health")).body;
const redisIs = (state) =>
  expect
    .poll(() => Promise.all([one, two].map(health)))
    .toEqual(Array(2).fill({ status: "ok", checks: { database: "ok", redis: state } }));

async function hearsOfChange() {
  const changes = await new EventReader(await two.fetch("GET", "/api/page/changes")).until(({ last }) => last);
  // The stream opens before its subscription is in place, so the first change may pass unheard.
  const made = [];
  async function hearsOfNewChat() {
    made.push(await one.newConversation());
    return changes.events.some(({ data }) => made.includes(data.conversationId));
  }
  await expect.poll(hearsOfNewChat, { interval: 200 }).toBe(true);
  await changes.close();
}

test("one instance follows, resumes and stops a run that the other produces, and hears of its changes", async () => {
  await redisIs("ok");
  const { runId, near, far, exchange, reply } = await startCounting();
  const resumed = await two.follow(runId, near.events[1].id);
  await exchange.drip(numbers(11, 20), 10);
  await far.until(({ text }) => text === upTo(20));
  expect(await two.ok("DELETE", `/runs/${runId}`)).toMatchObject({ status: "stopped", content: upTo(20) });
  expect(near.events[1].data.content + (await resumed.ended).text).toBe(upTo(20));
  expect([(await near.ended).last.finishReason, (await far.ended).last.finishReason]).toEqual([
    "cancelled",
    "cancelled",
  ]);
  await expect.poll(() => exchange.closed).toBe(true);
  expect(await reply()).toMatchObject({ status: "stopped", content: upTo(20) });
  await hearsOfChange();
});

test("a reply goes through Redis only while another instance follows it", async () => {
  await redisIs("ok");
  const listener = new Redis(redis.url);
  onTestFinished(() => listener.disconnect());
  let published = "";
  await listener.on("pmessage", (_pattern, _channel, message) => (published += message)).psubscribe("*");
  const held = provider.hold();
  const near = await one.stream({ conversationId: await one.newConversation("Alone"), prompt: "Count" });
  const exchange = await held;
  async function isPublished(word) {
    exchange.say(word);
    await near.until(({ text }) => text.endsWith(word));
    await sleep(100);
    await listener.ping();
    return published.includes(word);
  }
  let count = 0;
  const isNextPublished = () => isPublished(`[word ${count++}]`);
  expect(await isNextPublished()).toBe(false);

  const far = await two.follow(await near.runId());
  await expect.poll(isNextPublished).toBe(true);
  await far.until(({ text }) => text === near.text);
  await far.close();
  await expect.poll(isNextPublished, { interval: 500 }).toBe(false);
  exchange.finish();
  await near.ended;
});

test("200 writers on two instances lose no turn of one conversation", async () => {
  const conversationId = await one.newConversation("Busy");
  await Promise.all(
    Array.from({ length: 200 }, (_, n) =>
      [one, two][n % 2].ok("POST", "/generate", { conversationId, prompt: `turn ${n}` }),
    ),
  );
  const messages = await one.messages(conversationId);
  expect([
    messages.length,
    new Set(messages.filter(({ role }) => role === "user").map(({ content }) => content)).size,
  ]).toEqual([400, 200]);
});

test("while Redis is away chat goes on from the database, and when it returns so does health", async () => {
  const { far, exchange } = await startCounting();
  await redis.stop();
  await exchange.drip(numbers(11, 20), 20);
  await redisIs("down");
  await far.until(({ text }) => text === upTo(20));
  await hearsOfChange();
  const other = await startCounting();
  expect((await two.ok("DELETE", `/runs/${other.runId}`)).status).toBe("stopped");

  await redis.start();
  await exchange.drip(numbers(21, 60), 30);
  await redisIs("ok");
  exchange.finish();
  expect([(await far.ended).text, far.last.type]).toEqual([upTo(60), "done"]);
  await hearsOfChange();
});

test("a Redis that hangs is treated as one that is away", async () => {
  const { far, exchange } = await startCounting();
  process.kill(redis.pid(), "SIGSTOP");
  (await exchange.drip(numbers(11, 20), 20)).finish();
  expect((await far.ended).text).toBe(upTo(20));
  await redisIs("down");
  process.kill(redis.pid(), "SIGCONT");
  await redisIs("ok");
});

test("while PostgreSQL is away callers are told so, and live replies are saved when it returns", async () => {
  const ending = await startCounting();
  const lasting = await startCounting();
  const signedIn = await fetch(await instances[0].run(["login"]).output(), { redirect: "manual" });
  const cookie = signedIn.headers.getSetCookie()[0].split(";")[0];
  await postgres.stop();
  // A page must hear that the database is away, not that it is signed out.
  expect((await (await fetch(`${two.url}/api/v1/conversations`, { headers: { cookie } })).json()).code).toBe(
    "STORAGE_UNAVAILABLE",
  );
  expect(await one.call("POST", "/generate", { prompt: "Hello" })).toMatchObject({
    status: 503,
    body: { code: "STORAGE_UNAVAILABLE" },
  });
  expect(await two.call("GET", "/api/health")).toMatchObject({ status: 503, body: { checks: { database: "down" } } });
  for (const { exchange, near } of [ending, lasting])
    await near.until(({ text }) => text === upTo(20), exchange.say(...numbers(11, 20)));
  ending.exchange.finish();
  // Longer than a lease: neither instance may take the other for dead.
  await sleep(17_000);
  await postgres.start();
  expect((await ending.far.ended).last.type).toBe("done");
  await sleep(10_000);
  lasting.exchange.finish();
  expect((await lasting.far.ended).last.type).toBe("done");
  for (const { reply } of [ending, lasting])
    expect(await reply()).toMatchObject({ status: "complete", content: upTo(20) });

  const conversationId = await two.newConversation();
  await two.ok("POST", "/generate", { conversationId, prompt: "Hello" });
  await expect
    .poll(async () => (await one.ok("GET", `/conversations/${conversationId}`)).title)
    .toBe("A scripted title");
});

test("an instance with another secret refuses to start", async () => {
  const stranger = await Parlor.create({ DATABASE_URL: instances[0].settings.DATABASE_URL });
  expect(await stranger.run([], { PARLOR_SECRET: "not the same as the others" }).result()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("PARLOR_SECRET is not the one"),
  });
  expect(await stranger.run([]).result()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("set PARLOR_SECRET"),
  });
});

test("within 30 s of kill -9, the other instance has marked its reply interrupted and taken over its job", async () => {
  await instances[1].server.stop("SIGTERM");
  const { onTitle } = provider;
  const titleAsked = new Promise((resolve) => (provider.onTitle = resolve));
  const conversationId = await one.newConversation();
  await one.ok("POST", "/generate", { conversationId, prompt: "Hello" });
  await titleAsked;
  provider.onTitle = onTitle;
  await instances[1].start();

  const { conversationId: counting, far, reply } = await startCounting();
  await expect.poll(() => checkpointedText(instances[0], counting)).toBe(upTo(10));
  await instances[0].server.stop("SIGKILL");
  onTestFinished(() => instances[0].start());
  const state = async () => [await reply(), await two.ok("GET", `/conversations/${conversationId}`)];
  await expect
    .poll(state, { timeout: 30_000, interval: 500 })
    .toMatchObject([{ status: "interrupted", content: upTo(10) }, { title: "A scripted title" }]);
  expect((await far.ended).last).toMatchObject({ type: "error", details: { cause: "interrupted" } });
});
