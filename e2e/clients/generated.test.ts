import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { examples } from "@/lib/entry/api/examples";
import { document } from "@/testing/checks/contract";
import { LocalService } from "@/testing/fakes/local-service";
import { startRelay } from "@/testing/fakes/relay";
import { makeEveryKind } from "@/testing/fixtures/every-kind";
import { inClientTests, javaCommand, pythonCommand, runCommand } from "@/testing/harness/other-languages";
import { temporaryFolder } from "@/testing/harness/programs";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({ PARLOR_ALLOW_PRIVATE_URLS: "127.0.0.1" }));
const service = new LocalService();
const operations = Object.entries(document.paths).flatMap(([path, item]) =>
  Object.entries(item).map(([method, operation]) => ({ path, method, ...operation })),
);
let relay, samples;

/** The example of every request, and the real answer of every GET that gives JSON here. */
async function collectSamples() {
  const ids = await makeEveryKind(app.api, app.provider, "quetzal");
  const all = [];
  for (const { path, method, operationId, tags, responses } of operations) {
    const sample = { operationId, tag: tags[0] };
    if (examples[operationId]) all.push({ ...sample, isRequest: true, value: examples[operationId] });
    if (method !== "get" || !responses[200]?.content["application/json"]?.schema) continue;
    const query = path.endsWith("/search") ? "?q=quetzal" : "";
    const { status, body } = await app.api.call("GET", path.replace("{id}", ids[path.split("/")[3]]) + query);
    if (status === 200) all.push({ ...sample, isRequest: false, value: body });
  }
  return all;
}

/** Each language writes the same moment in its own way. */
const withPlainTimes = (value) =>
  JSON.parse(JSON.stringify(value), (_name, item) =>
    typeof item === "string" && /^\d{4}-\d\d-\d\dT[\d:.]+(Z|\+00:00)$/.test(item) ? Date.parse(item) : item,
  );

beforeAll(async () => {
  relay = await startRelay(app.parlor.url);
  await service.start();
  samples = await collectSamples();
});
afterAll(() => [relay.stop(), service.stop()]);

describe.each([
  ["java", () => javaCommand("java"), "driver.Driver", "QuickStart.java"],
  ["python", () => pythonCommand("python"), inClientTests("python/driver.py"), "quick_start.py"],
])("the %s client", (language, command, driver, quickStartName) => {
  const start = (name, input, url = relay.url) =>
    runCommand([...command(), driver, name], { PARLOR_URL: url, PARLOR_KEY: app.api.key }, input);
  const linesOf = async (program) => (await program.output()).split("\n").map((line) => JSON.parse(line));
  const run = (...args) => linesOf(start(...args));

  test("runs the manual's example", async () => {
    const page = readFileSync("docs/clients.md", "utf8").replaceAll("http://127.0.0.1:3000", app.parlor.url);
    const file = join(temporaryFolder(), quickStartName);
    writeFileSync(file, page.split(`\`\`\`${language}\n`)[1].split("```")[0]);
    expect(await runCommand([...command(), file], { PARLOR_KEY: app.api.key }).output()).toBe(
      "You said: Tell me a story.\nYou said: Write a long essay.",
    );
  });

  test("resumes a stream after an outage, with nothing lost or repeated", async () => {
    const held = app.provider.hold();
    const program = start("stream", { messages: [{ role: "user", content: "Grüße" }], wholeWords: true });
    const exchange = (await held).delta({ reasoning_content: "Hm " }).say("Won", "derful wo");
    await program.printed(/Wonderful/);
    relay.setDown(true);
    await exchange.drip(["rds ", "你好\u2028", " 🦜\n"], 200);
    relay.setDown(false);
    exchange.say("end").finish();
    const events = await linesOf(program);
    const textOf = (kind) => events.flatMap(({ type, content }) => (type === kind ? [content] : [])).join("");
    expect([textOf("reasoning"), textOf("chunk"), exchange.transcript.at(-1), app.provider.requests.length]).toEqual([
      "Hm ",
      "Wonderful words 你好\u2028 🦜\nend",
      "user: Grüße",
      1,
    ]);
    expect(events.at(-1)).toMatchObject({ type: "done", usage: { outputTokens: 7 } });
  });

  test("reads every kind of event, skips pings and those of a later release, and outlasts a proxy's 502", async () => {
    const { schemas } = document.components;
    const plainest = (schema) => {
      if (schema.$ref) return plainest(schemas[schema.$ref.split("/").at(-1)]);
      if (schema.enum) return schema.enum[0];
      const fields = () => (schema.required ?? []).map((name) => [name, plainest(schema.properties[name])]);
      const byType = { string: "text", number: 1, array: [], object: Object.fromEntries(fields()) };
      return byType[[schema.type].flat()[0]];
    };
    const all = schemas.RunEvent.oneOf.map(plainest);
    const known = all.filter(({ type }) => !["ping", "error"].includes(type));
    const sent = [{ type: "later" }, { type: "ping" }, ...known.map((event) => ({ ...event, later: 1 }))];
    const stream = sent.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join("");
    service.reset().handle = (visit) =>
      service.visits.length === 1
        ? visit.send("<h1>Bad Gateway</h1>", 502, { "content-type": "text/html" })
        : visit.send(stream, 200, { "content-type": "text/event-stream" });
    expect(await run("follow", "a/b", service.url)).toMatchObject(known);
    expect(service.visits[1].url.pathname).toBe("/api/v1/runs/a%2Fb/events");
  });

  test("does not try again after a redirect", async () => {
    service.reset().handle = (visit) =>
      visit.send("Moved", 301, { location: "/elsewhere", "content-type": "text/html" });
    expect([await run("follow", "a", service.url), service.visits.length]).toEqual([[{ thrown: "UNKNOWN" }], 1]);
  });

  test("throws for a refused request, and ends a failed reply with its error", async () => {
    expect(await run("stream", { prompt: "Hi", conversationId: "none" })).toEqual([{ thrown: "NOT_FOUND" }]);
    app.provider.next((exchange) => exchange.answer(401, {}));
    expect((await run("stream", { prompt: "Hi" })).at(-1)).toMatchObject({ type: "error", code: "GENERATION_FAILED" });
  });

  test("waits for a task through an outage, and throws if it failed or was cancelled", async () => {
    const submit = async () =>
      (await app.api.ok("POST", "/tasks", { type: "generate", input: { prompt: "Hi" } })).taskId;
    const held = app.provider.hold();
    const waiting = await start("wait", await submit()).printed(/processing/);
    relay.setDown(true);
    (await (await held).drip(["Late"], 2500)).finish();
    relay.setDown(false);
    expect((await linesOf(waiting)).slice(-2)).toMatchObject(["completed", { result: { content: "Late" } }]);

    app.provider.next((exchange) => exchange.answer(401, {}));
    expect((await run("wait", await submit())).at(-1)).toEqual({ thrown: "GENERATION_FAILED" });
    const stuck = app.provider.hold();
    const cancelled = await submit();
    await stuck;
    await app.api.ok("DELETE", `/tasks/${cancelled}`);
    expect((await run("wait", cancelled)).at(-1)).toEqual({ thrown: "TASK_ALREADY_CANCELLED" });
  });

  test("verifies a real webhook, and refuses a changed body, another secret and no signature", async () => {
    service.reset();
    const { id, secret } = await app.api.ok("POST", "/webhooks", { url: service.url, events: ["task.completed"] });
    await app.api.ok("POST", "/tasks", { type: "generate", input: { prompt: "Grüße 🦜" } });
    const completion = () => service.visits.find(({ body }) => body.includes("task.completed"));
    await expect.poll(completion).toBeDefined();
    const { body, headers } = completion();
    const shouted = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toUpperCase(), value]));
    const sent = { secret, body, headers: shouted };
    const changes = [{}, { body: body.replace("Grüße", "Gruss") }, { secret: "whsec_b3RoZXJz" }, { headers: {} }];
    expect(
      await run(
        "webhooks",
        changes.map((change) => ({ ...sent, ...change })),
      ),
    ).toEqual([[headers["webhook-id"], "task.completed", JSON.parse(body).data], ...Array(3).fill("refused")]);
    await app.api.ok("DELETE", `/webhooks/${id}`);
  });

  test("uploads and downloads a file, under its own name and byte for byte", async () => {
    const path = join(temporaryFolder(), "Grüße 你好.txt");
    const bytes = Buffer.from(`\uFEFFHello from ${language}\r\n`, "utf16le");
    writeFileSync(path, bytes);
    expect(await run("file", path)).toEqual([["Grüße 你好.txt", bytes.toString("base64")], { thrown: "NOT_FOUND" }]);
  });

  test("loses nothing of any request's example, or of the real answers", async () => {
    const results = await run("round-trip", samples);
    const byName = (values) =>
      Object.fromEntries(samples.map(({ operationId }, index) => [operationId, withPlainTimes(values[index])]));
    expect(samples.filter(({ isRequest }) => !isRequest).length).toBeGreaterThan(70);
    expect(byName(results)).toMatchObject(byName(samples.map(({ value }) => value)));
  });

  test("keeps texts, numbers and truth values apart where a value may be any of them", async () => {
    const value = { template: "Any", variables: { text: "007", word: "true", whole: 7, part: 0.5, flag: true } };
    const sample = { operationId: "renderTemplate", tag: "Library", isRequest: true, value };
    expect(await run("round-trip", [sample])).toEqual([value]);
  });

  test("takes a later release's value of an enum", async () => {
    const task = samples.find(({ operationId }) => operationId === "getTaskStatus");
    const [read] = await run("round-trip", [{ ...task, value: { ...task.value, status: "paused" } }]);
    expect(read.taskId).toBe(task.value.taskId);
  });
});
