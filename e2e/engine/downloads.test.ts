import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { ownerClient } from "@/testing/harness/people";
import { Hub } from "@/testing/models/hub";
import { puppet, saying } from "@/testing/models/puppet";
import { addModel, createWithEngine, fileWith, settled } from "@/testing/models/with-engine";

const bytes = puppet(saying("Hello", " there."));
const SOURCE = "hf:maker/models/Greeter-Q4_K_M.gguf";
const NAME = "greeter-q4_k_m";
const HALF = Math.floor(bytes.length / 2);
let hub, parlor, api;

beforeEach(async () => {
  hub = await new Hub().start();
  hub.files.set(SOURCE.slice(3), bytes);
  parlor = await createWithEngine({ HF_ENDPOINT: hub.site.url, HF_TOKEN: hub.token });
  api = await ownerClient(await parlor.start());
});
afterEach(async () => {
  await parlor.server.stop();
  hub.stop();
  expect(parlor.faults()).toEqual([]);
});

const folder = () => join(parlor.settings.PARLOR_DATA_DIR, "models", NAME);
const ask = async () => (await api.call("POST", "/generate", { prompt: "Hi" })).body;

function bytesOnDisk() {
  const partial = existsSync(folder()) && readdirSync(folder()).find((name) => name.endsWith(".part"));
  return partial ? statSync(join(folder(), partial)).size : 0;
}

async function stallHalfway() {
  hub.stallAt = HALF;
  await api.ok("POST", "/local-models", { source: SOURCE });
  await expect.poll(bytesOnDisk).toBe(HALF);
  hub.stallAt = Infinity;
}

test("a gated model arrives with the token, which the storage host never sees, and becomes the default", async () => {
  hub.gated.add("maker/models");
  hub.files.set("maker/models/Greeter-F16.gguf", Buffer.from("another"));
  expect(await addModel(api, "https://huggingface.co/maker/models")).toMatchObject({
    id: `local/${NAME}`,
    status: "ready",
    kind: "chat",
    bytes: bytes.length,
  });
  expect(hub.storage.visits.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  expect(await ask()).toMatchObject({ content: "Hello there.", model: `local/${NAME}` });

  await api.ok("DELETE", `/local-models/${NAME}`);
  expect(existsSync(folder())).toBe(false);
  expect((await ask()).message).toContain("No model is set up");
});

test.each(["SIGKILL", "SIGTERM"])("after %s, a download goes on by itself from where it was", async (signal) => {
  await stallHalfway();
  await expect
    .poll(() => api.ok("GET", `/local-models/${NAME}`))
    .toMatchObject({ status: "adding", progress: { stage: "downloading", completedBytes: HALF } });
  expect((await ask()).message).toContain("still being downloaded");
  await parlor.server.stop(signal);
  await parlor.start();
  await expect.poll(() => hub.offsets).toEqual([0, HALF]);
  expect((await settled(api, NAME)).status).toBe("ready");
  expect(readFileSync(join(folder(), "Greeter-Q4_K_M.gguf")).equals(bytes)).toBe(true);
});

test("a connection that breaks is taken up again, and asking twice starts no second download", async () => {
  await stallHalfway();
  await api.ok("POST", "/local-models", { source: SOURCE });
  hub.storage.visits[0].response.destroy();
  expect((await settled(api, NAME)).status).toBe("ready");
  expect(hub.offsets).toEqual([0, HALF]);
});

test("cancelling closes the connection and leaves nothing", async () => {
  await stallHalfway();
  await api.ok("DELETE", `/local-models/${NAME}`);
  await expect.poll(() => hub.storage.visits[0].closed).toBe(true);
  expect(existsSync(folder())).toBe(false);
});

test("a file with the wrong hash is deleted, and trying again works", async () => {
  hub.alter = (original) => Buffer.concat([original.subarray(0, -1), Buffer.from("!")]);
  expect((await addModel(api, SOURCE)).error.message).toContain("arrived damaged");
  expect(bytesOnDisk()).toBe(0);
  hub.alter = (original) => original;
  expect((await addModel(api, SOURCE)).status).toBe("ready");
});

test("the commands add, list and remove, and a running server sees it at once", async () => {
  const added = await parlor.run(["model", "add", SOURCE]).result();
  expect(added).toMatchObject({ code: 0, stdout: `local/${NAME}\n`, stderr: expect.stringContaining("downloading") });
  expect((await ask()).content).toBe("Hello there.");
  expect(await parlor.run(["model", "list"]).output()).toMatch(/^local\/greeter-q4_k_m\t\d+ kB\tchat, window of 4,096/);

  const own = fileWith("Mein Modell (1).GGUF", bytes);
  const id = await parlor.run(["model", "add", `"${own}"`]).output();
  expect(id).toBe("local/mein-modell-1");
  expect(await parlor.run(["ask", "--model", id, "Hi"]).output()).toBe("Hello there.");
  await parlor.run(["model", "remove", id]).output();
  expect(existsSync(own)).toBe(true);
  expect((await api.ok("GET", "/local-models")).items.map(({ name }) => name)).toEqual([NAME]);
});

test.each([
  ["in its header", 200],
  ["in its weights", bytes.length - 50_000],
])("a file that is cut off %s is said to be no model", async (_, length) => {
  const { code, stderr } = await parlor.run(["model", "add", fileWith("cut.gguf", bytes.subarray(0, length))]).result();
  expect([code, stderr]).toEqual([1, expect.stringContaining("cut is not a model that Parlor can run")]);
  expect((await api.ok("GET", "/local-models")).items).toEqual([]);
});
