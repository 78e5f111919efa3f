import { rmSync, writeFileSync } from "node:fs";
import { afterEach, expect, test } from "vitest";
import { Parlor } from "@/testing/harness/parlor";
import { ownerClient } from "@/testing/harness/people";
import { temporaryFolder } from "@/testing/harness/programs";
import { puppet, rambling, saying } from "@/testing/models/puppet";
import { addModel, childrenOf, createWithEngine, fileWith, isRunning } from "@/testing/models/with-engine";

const greeter = puppet(saying("Hello."));
const rambler = puppet(rambling(), { contextSize: 16_384 });
let parlor, api, file;

async function startWith(bytes, settings) {
  parlor = await (await createWithEngine(settings)).start();
  api = await ownerClient(parlor);
  file = fileWith("model.gguf", bytes);
  return addModel(api, file);
}
afterEach(async () => {
  await parlor.server.stop();
  expect(parlor.faults()).toEqual([]);
});

const ask = async (input) => (await api.call("POST", "/generate", { prompt: "Hi", ...input })).body;
const ramble = async () => (await api.stream({ prompt: "Go" })).until(({ text }) => text);

test.each([
  ["SIGSEGV", /crashed \(SIGSEGV\)\. Try again/],
  ["SIGKILL", /perhaps for lack of memory/],
])("an engine that ends by %s costs that one reply, whose text is kept", async (signal, message) => {
  await startWith(rambler);
  const reader = await ramble();
  process.kill(childrenOf(parlor)[0], signal);
  await reader.ended;
  expect(reader.last.message).toMatch(message);
  expect((await api.ok("GET", `/runs/${await reader.runId()}`)).content).toBe(reader.text);
  expect((await ask({ maxTokens: 3 })).usage.outputTokens).toBe(3);
});

test.each(["SIGKILL", "SIGTERM"])("no engine outlives a Parlor that ends by %s", async (signal) => {
  await startWith(rambler);
  // After SIGTERM, a reply under way would be given twenty seconds.
  await (signal === "SIGKILL" ? ramble() : ask({ maxTokens: 1 }));
  const [engine] = childrenOf(parlor);
  expect(isRunning(engine)).toBe(true);
  await parlor.server.stop(signal);
  await expect.poll(() => isRunning(engine)).toBe(false);
});

test("a reply whose model is removed says so", async () => {
  await startWith(rambler);
  const reader = await ramble();
  await api.ok("DELETE", "/local-models/model");
  expect((await reader.ended).last.message).toContain("model was removed");
});

test("an idle model leaves the memory, and comes back for the next message", async () => {
  await startWith(greeter, { PARLOR_LOCAL_IDLE: "0.2" });
  await ask();
  await expect.poll(() => childrenOf(parlor)).toEqual([]);
  expect((await ask()).content).toBe("Hello.");
});

test("a model that is too large for the memory says so, and is never loaded", async () => {
  expect((await startWith(greeter, { PARLOR_LOCAL_MEMORY_MB: "1" })).fits).toBe(false);
  expect((await ask()).message).toMatch(/too large for this computer's memory \(it needs .*pick a smaller model/);
  expect(childrenOf(parlor)).toEqual([]);
});

test("a file that has gone or been damaged costs a reply, and works again once it is back", async () => {
  await startWith(greeter);
  rmSync(file);
  expect((await ask()).message).toContain("it may have been moved");
  expect((await parlor.run(["doctor"]).result()).stdout).toContain("it may have been moved");
  writeFileSync(file, greeter.subarray(0, 5000));
  expect((await ask()).message).toContain("is not a model that Parlor can run");
  writeFileSync(file, greeter);
  expect((await ask()).content).toBe("Hello.");
});

test("without npm, adding a model says what is missing", async () => {
  parlor = await (await Parlor.create({ PATH: temporaryFolder() })).start();
  const { error } = await addModel(await ownerClient(parlor), fileWith("model.gguf", greeter));
  expect(error.message).toContain("npm was not found");
});
