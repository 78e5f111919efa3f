import { expect, test } from "vitest";
import { calls, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({ PARLOR_MODEL: "openai/alpha" }));
const run = (code) => app.api.ok("POST", "/tools/run_javascript/run", { arguments: { code } });

test("the model gets what a program logged, and its last expression", async () => {
  const code = 'console.log("%s of", 2, { a: [1, "b"] }); [2n ** 64n, 0.5, new Map([["k", NaN]])]';
  app.provider.next(calls(["run_javascript", { code }]), says("Done."));
  await app.api.ok("POST", "/generate", { prompt: "Compute.", tools: ["run_javascript"] });
  expect(JSON.parse(resultsIn(app.provider.requests.at(-1))[0])).toEqual({
    output: '2 of { a: [1, "b"] }',
    value: ["18446744073709551616", 0.5, { k: "NaN" }],
  });
});

test.each([
  ["export function two() { return 2 }\nmodule.exports = {}; two()", { output: "", value: 2 }],
  [
    '[(1234.5).toLocaleString(), (-5e6).toLocaleString("en-US", { style: "currency", currency: "USD" })]',
    { output: "", value: ["1,234.5", "-$5,000,000.00"] },
  ],
  ["const a = 2; return a * 3", { output: "", value: 6 }],
  ["await new Promise((done) => setTimeout(done, 5, 7))", { output: "", value: 7 }],
  ["void setTimeout(() => console.log('late'), 5); console.log('early')", { output: "early\nlate", value: null }],
])("%s", async (code, result) => {
  expect((await run(code)).result).toEqual(result);
});

test("a program has no host objects, modules or memory of the one before", async () => {
  await run("globalThis.kept = 1");
  const names = ["process", "require", "fetch", "std", "os", "WebAssembly", "kept"];
  const code = `const all = console.log.constructor("return globalThis")(); ${JSON.stringify(names)}.filter((name) => name in all)`;
  expect((await run(code)).result.value).toEqual([]);
  expect((await run('await import("node:fs")')).error).toContain("could not load module");
});

test.each([
  ['console.log("before");\nnull.a', /TypeError: .*\(line 2\)\n\nbefore/],
  ['(1.5).toLocaleString("de")', /no Intl/],
  ["const = 1", /SyntaxError/],
  ["const deep = () => deep() + 1; deep()", /stack overflow/],
  ["await new Promise(() => {})", /nothing will settle/],
  ["for (;;) console.log('again')", /more than 100,000 characters/],
  ["const all = []; for (;;) all.push(new Array(1e6).fill(1))", /more than 256 MB/],
  ["let chain; for (;;) chain = { chain }", /more than 256 MB/],
  ["new Uint8Array(2e9)", /more than 256 MB/],
])("%s ends with a message", async (code, message) => {
  expect((await run(code)).error).toMatch(message);
});

test("an endless loop ends with a message, and chats go on meanwhile", { timeout: 60_000 }, async () => {
  const endless = run("for (;;) {}");
  const first = await Promise.race([endless, app.api.ok("POST", "/generate", { prompt: "Hi" })]);
  expect(first.content).toBe("You said: Hi");
  expect((await endless).error).toContain("ran for more than 10 s");
});

test("a plan may take the tool's name, and the tool then takes another", async () => {
  await app.isolate();
  await app.api.ok("POST", "/plans", { name: "Mine", toolName: "run_javascript", steps: [{ name: "a", prompt: "a" }] });
  const { items } = await app.api.ok("GET", "/tools");
  const named = items.filter(({ name }) => name.startsWith("run_javascript")).map(({ name, source }) => [name, source]);
  expect(named).toEqual([
    ["run_javascript", "plan"],
    ["run_javascript_2", "built-in"],
  ]);
});
