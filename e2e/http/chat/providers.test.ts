import { afterAll, beforeAll, expect, test } from "vitest";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { EventReader } from "@/testing/harness/api-client";
import { freePort } from "@/testing/harness/free-port";
import { useParlor } from "@/testing/harness/use-parlor";

const KEY = "key-that-must-stay-secret";
const app = useParlor((provider) => ({ OPENAI_BASE_URL: undefined, OLLAMA_HOST: provider.url.replace("http://", "") }));
const hosted = new ScriptedProvider();
beforeAll(async () => void Object.assign(await hosted.start(), { key: KEY, models: ["gamma"] }));
afterAll(() => hosted.stop());

const modelIds = async () => (await app.api.ok("GET", "/models")).items.map(({ id }) => id);

test("Ollama is found, and is sent no more than its model's window, which it is told", async () => {
  expect(await modelIds()).toEqual(["ollama/alpha", "ollama/beta", "demo/scripted"]);
  await app.api.ok("POST", "/generate", { prompt: "Hi" });
  expect(app.provider.requests[0]).toMatchObject({ path: "/api/chat", body: { options: { num_ctx: 4096 } } });
  expect((await app.api.call("POST", "/generate", { prompt: "word ".repeat(4000) })).body).toMatchObject({
    code: "TOKEN_LIMIT_EXCEEDED",
    details: { contextSize: 4096 },
  });
});

test("the connection test tells a bad URL from a bad key from a dead server", async () => {
  const check = (baseUrl, apiKey) =>
    app.api.ok("POST", "/providers/mine/test", { preset: "compatible", baseUrl, apiKey });
  expect(await check(`${hosted.url}/v1`, KEY)).toMatchObject({ ok: true, models: ["gamma"] });
  expect(await check(hosted.url, KEY)).toMatchObject({
    ok: false,
    cause: "bad-url",
    message: expect.stringContaining(`${hosted.url}/v1`),
  });
  expect(await check(`${hosted.url}/v1`, "wrong-key")).toMatchObject({
    ok: false,
    cause: "bad-key",
    message: expect.not.stringContaining("wrong-key"),
  });
  expect(await check(`http://127.0.0.1:${await freePort()}/v1`, KEY)).toMatchObject({
    ok: false,
    cause: "unreachable",
  });
});

test("a provider is added, changed and removed with no restart, and its key never comes back or moves", async () => {
  const saved = await app.api.ok("PUT", "/providers/mine", {
    preset: "vllm",
    baseUrl: `${hosted.url}/v1/`,
    apiKey: KEY,
    headers: { "X-Team": "blue-team" },
  });
  expect(saved).toMatchObject({ hasKey: true, headerNames: ["X-Team"], models: ["gamma"] });
  await app.api.ok("PUT", "/providers/mine", { preset: "vllm", contextSize: 300, defaultModel: "delta" });
  expect(await modelIds()).toEqual(expect.arrayContaining(["mine/gamma", "mine/delta"]));
  await app.api.ok("POST", "/generate", { prompt: "Hi", model: "mine/gamma" });
  expect(hosted.requests[0].headers["x-team"]).toBe("blue-team");
  expect(
    (await app.api.call("POST", "/generate", { prompt: "word ".repeat(400), model: "mine/gamma" })).body.details
      .contextSize,
  ).toBe(300);

  for (const [method, path] of [
    ["PUT", "/providers/mine"],
    ["POST", "/providers/mine/test"],
  ]) {
    expect(
      (await app.api.call(method, path, { preset: "vllm", baseUrl: `${app.provider.url}/v1` })).body.message,
    ).toContain("Enter it again");
  }
  expect(JSON.stringify([saved, await app.api.ok("GET", "/providers"), app.parlor.server.stderr])).not.toMatch(
    /stay-secret|blue-team/,
  );
  await app.api.ok("DELETE", "/providers/mine");
  expect(await modelIds()).not.toContain("mine/gamma");
});

test("a model list is cached until a pull, which reports its progress", async () => {
  await modelIds();
  app.provider.models = ["alpha", "gemma3:1b"];
  expect(await modelIds()).not.toContain("ollama/gemma3:1b");
  app.provider.next((exchange) =>
    exchange
      .write({ status: "pulling", digest: "a", total: 10, completed: 4 })
      .write({ status: "success" })
      .response.end(),
  );
  const { events } = await new EventReader(
    await app.api.fetch("POST", "/providers/ollama/pull", { model: "gemma3:1b" }),
  ).ended;
  expect(events.map(({ data }) => data)).toMatchObject([
    { type: "progress", completed: 4, total: 10 },
    { type: "done" },
  ]);
  expect(await modelIds()).toContain("ollama/gemma3:1b");
});

test("a pull of a model that does not exist says so, and leaving a pull cancels it", async () => {
  app.provider.next(
    (exchange) => exchange.write({ error: "pull model manifest: file does not exist" }),
    (exchange) => exchange.write({ status: "pulling manifest" }),
  );
  const pull = async () => new EventReader(await app.api.fetch("POST", "/providers/ollama/pull", { model: "nope" }));
  expect((await (await pull()).ended).last).toMatchObject({
    type: "error",
    message: expect.stringContaining('no model named "nope"'),
  });
  await (await (await pull()).until(({ last }) => last)).close();
  await expect.poll(() => app.provider.requests[1].closed).toBe(true);
});
