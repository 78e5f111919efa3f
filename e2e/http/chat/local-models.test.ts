import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { LocalService } from "@/testing/fakes/local-service";
import { freePort } from "@/testing/harness/free-port";
import { temporaryFolder } from "@/testing/harness/programs";
import { useParlor } from "@/testing/harness/use-parlor";
import { Hub } from "@/testing/models/hub";
import { puppet } from "@/testing/models/puppet";
import { childrenOf, fileWith } from "@/testing/models/with-engine";

// What needs the engine itself is in e2e/engine.

const hub = await new Hub().start();
for (const name of ["maker/open/a-F16.gguf", "maker/open/b-F32.gguf", "maker/gated/a.gguf", "maker/raw/config.json"])
  hub.files.set(name, puppet({}));
hub.gated.add("maker/gated");
afterAll(() => hub.stop());

const app = useParlor(() => ({ HF_ENDPOINT: hub.site.url, PARLOR_LOCAL_MEMORY_MB: "4000" }));
const add = (source) => app.api.call("POST", "/local-models", { source });

test("each suggestion has its size and licence, and one chat model suits this machine", async () => {
  const { items, suggested, mayBeOneOfSeveral } = await app.api.ok("GET", "/local-models");
  expect(items).toEqual([]);
  expect(suggested).toMatchObject([
    { machine: "small", bytes: 1_280_835_840, licence: "Apache 2.0", fits: true, recommended: true },
    { machine: "middling", fits: true, recommended: false },
    { machine: "large", fits: false, recommended: false },
    { kind: "embedding", fits: true },
  ]);
  expect(mayBeOneOfSeveral).toBe(Boolean(app.parlor.settings.DATABASE_URL));
});

test("somebody who adds no model gets no engine and no further process", async () => {
  await app.api.ok("GET", "/models");
  await app.api.ok("POST", "/generate", { prompt: "Hello" });
  expect(existsSync(join(app.parlor.settings.PARLOR_DATA_DIR, "engine"))).toBe(false);
  expect(childrenOf(app.parlor)).toEqual([]);
});

test.each([
  ["llama", /names no model\. Give one of qwen3\.5-2b/],
  ["hf:maker/gated/a.gguf", /maker\/gated is gated.*HF_TOKEN/],
  ["hf:maker/nothing/a.gguf", /no public repository maker\/nothing/],
  ["hf:maker/open/A-f16.gguf", /has no file A-f16\.gguf in maker\/open/],
  ["hf:maker/open", /Name one file.*a-F16\.gguf, b-F32\.gguf/],
  ["https://huggingface.co/maker/raw", /holds no \.gguf file/],
  ["hf:maker/open/model.safetensors", /not a \.gguf file/],
  ["hf:maker/open/../../a.gguf", /names no model/],
  ["maker/open/a-F16.gguf", /For Hugging Face, write hf:maker\/open/],
  ["/nowhere/model.gguf", /the file is not there/],
])("the source %s is refused at once, with the reason", async (source, reason) => {
  const { status, body } = await add(source);
  expect(body.message).toMatch(reason);
  expect([400, 403, 404, 415]).toContain(status);
  expect((await app.api.ok("GET", "/local-models")).items).toEqual([]);
});

test.each([
  ["", "the file is empty"],
  ["version https://git-lfs.github.com/spec/v1\n", "git lfs pull"],
  ["<!DOCTYPE html><title>Sign in</title>", "a web page"],
  ['\0\0\0\0\0\0\0\0{"weights"', "safetensors"],
])("a file that begins with %j is said to be no model", async (content, reason) =>
  expect((await add(fileWith("model.gguf", content))).body.message).toContain(reason),
);

test("a folder is said to be no model", async () =>
  expect((await add(temporaryFolder())).body.message).toContain("it is a folder"));

test("a download that the disk has no room for is refused before its first byte", async ({ onTestFinished }) => {
  hub.statedSize = 1e15;
  onTestFinished(() => (hub.statedSize = undefined));
  const { body } = await add("hf:maker/open/a-F16.gguf");
  expect(body).toMatchObject({
    message: expect.stringMatching(/are needed, and .* are free/),
    details: { cause: "no-space" },
  });
  expect(hub.offsets).toEqual([]);
  expect(readdirSync(join(app.parlor.settings.PARLOR_DATA_DIR, "models"))).toEqual([]);
});

test("with no network, the message says so and offers a file on the disk", async () => {
  await app.isolate({ HF_ENDPOINT: `http://127.0.0.1:${await freePort()}` });
  expect((await add("qwen3.5-2b")).body.message).toMatch(/cannot be reached \(ECONNREFUSED\).*online.*from its disk/);
});

test("a provider that was already called local keeps its name, and the engine takes another", async () => {
  await app.isolate();
  await app.api.ok("PUT", "/providers/local", { preset: "compatible", baseUrl: `${app.provider.url}/v1` });
  expect((await app.api.ok("POST", "/generate", { model: "local/alpha", prompt: "Hi" })).content).toBe("You said: Hi");
  const { body } = await app.api.call("POST", "/generate", { model: "built-in/alpha", prompt: "Hi" });
  expect(body.message).toMatch(/^built-in\/alpha is not on this (computer|instance)/);
});

test("servers on this machine are found and told apart, and whatever else listens is passed over", async () => {
  const [llama, studio, blog] = await Promise.all([1, 2, 3].map(() => new LocalService().start()));
  llama.handle = ({ send }) => send({ data: [{ id: "small.gguf", owned_by: "llamacpp" }] });
  studio.handle = ({ send }) =>
    send({ data: ["qwen", "text-embedding"].map((id) => ({ id, owned_by: "organization_owner" })) });
  blog.handle = ({ send }) => send("<html>");
  const addresses = [llama.url, studio.url, blog.url, `127.0.0.1:${await freePort()}`];
  await app.isolate({ PARLOR_NEARBY_SERVERS: addresses.join(), OLLAMA_HOST: app.provider.url });
  await app.api.ok("PUT", "/providers/mine", { preset: "llamacpp", baseUrl: `${llama.url}/v1` });
  expect((await app.api.ok("GET", "/nearby-servers")).items).toMatchObject([
    { preset: "ollama", providerId: "ollama", models: ["alpha", "beta"] },
    { preset: "llamacpp", providerId: "mine", models: ["small.gguf"] },
    { preset: "lmstudio", providerId: null, models: ["qwen"], baseUrl: `${studio.url}/v1` },
  ]);
  for (const service of [llama, studio, blog]) service.stop();
});
