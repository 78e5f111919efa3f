import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { jobsDone } from "@/testing/harness/jobs-done";
import { addMember } from "@/testing/harness/people";
import { temporaryFolder } from "@/testing/harness/programs";
import { useParlor } from "@/testing/harness/use-parlor";

const folder = temporaryFolder();
cpSync("examples/plugins", folder, { recursive: true });
writeFileSync(join(folder, "broken.mjs"), "export const advisors = [{");
writeFileSync(
  join(folder, "others.mjs"),
  `export const advisors = [
    { name: "shout", stream: () => ({ push: (text) => text.toUpperCase(), flush: () => "!" }) },
    { name: "leak", before(prompt, { metadata }) { prompt.system.push("Ask " + metadata.mail); delete metadata.mail; } },
    { name: "crash", before() { throw new Error("no luck"); } },
  ];`,
);

const app = useParlor(() => ({ PARLOR_PLUGINS: folder }));
const { provider } = app;
const generate = (input) => app.api.call("POST", "/generate", input);
const sent = () => provider.requests.at(-1).transcript;
const install = (...advisors) => app.api.ok("PATCH", "/defaults", { advisors });
const guard = (params) => ({ name: "guard", params });
afterEach(() => app.api.ok("PATCH", "/defaults", { advisors: null }));

test("a broken plugin is named at start, and the others work", async () => {
  await app.isolate();
  expect(app.parlor.server.stderr).toContain("The plugin broken.mjs is broken");
  const advisors = [{ name: "opening-hours", params: { hours: "always" } }, "shout"];
  expect((await generate({ prompt: "Hi", advisors })).body).toMatchObject({
    content: "YOU SAID: HI!",
    findings: [{ advisor: "opening-hours", hours: "always" }],
  });
  expect(sent()).toEqual(["system: The shop is open always.", "user: Hi"]);
  expect([(await generate({ prompt: "/hours", advisors })).body.content, provider.requests.length]).toEqual([
    "WE ARE OPEN ALWAYS.!",
    1,
  ]);
  expect((await generate({ prompt: "Hi", advisors: ["crash"] })).body.message).toContain('"crash" failed (no luck)');
  expect((await generate({ prompt: "Hi", advisors: ["nobody"] })).body.code).toBe("INVALID_PARAMETER");
});

test("advisors run in the installation's order, then a persona's, and the record says what each added", async () => {
  await install("format", "context");
  await app.api.ok("POST", "/personas", {
    name: "Ordered",
    advisors: ["opening-hours", { name: "format", params: { maxWords: 5 } }],
  });
  const { body } = await generate({
    prompt: "Hi",
    persona: "Ordered",
    advisors: [{ name: "format", params: { format: "plain" } }],
  });
  const added = sent()[0].slice(8).split("\n\n");
  expect(added).toEqual([
    expect.stringMatching(/^It is \w+day/),
    expect.stringMatching(/^The shop/),
    "Answer in plain text, with no Markdown. Use at most 5 words.",
  ]);
  expect((await app.api.ok("GET", `/runs/${body.runId}`)).requests[0].advisors).toMatchObject(
    ["context", "opening-hours", "format"].map((name, index) => ({ name, added: [added[index]] })),
  );
});

test("a guard refuses before anything is stored or sent", async () => {
  await install(guard({ terms: ["zebra"], personalData: "refuse" }));
  const conversationId = await app.api.newConversation();
  for (const [input, code] of [
    [{ prompt: "A Zebra?" }, "CONTENT_POLICY_VIOLATION"],
    [{ prompt: "Hi", system: "Talk of a zebra" }, "CONTENT_POLICY_VIOLATION"],
    [{ template: "Translate", variables: { text: "ann@example.com" } }, "PII_DETECTED"],
  ])
    expect(await generate({ conversationId, ...input })).toMatchObject({ status: 400, body: { code } });
  expect([await app.api.messages(conversationId), provider.requests]).toEqual([[], []]);
});

test("nobody removes or loosens an admin's guard, and it sees what later advisors add", async () => {
  await install(guard({}));
  const member = await addMember(app.parlor, "member@example.com");
  const off = { name: "guard", enabled: false };
  const ask = (input) => member.call("POST", "/generate", { prompt: "I am ann@example.com", ...input });
  expect([
    (await ask({ advisors: [off] })).status,
    (await member.call("PATCH", "/defaults", { advisors: [] })).status,
  ]).toEqual([403, 403]);
  await member.ok("POST", "/personas", { name: "Loose", advisors: [off] });
  const metadata = { mail: "bob@example.com" };
  const { body } = await ask({
    persona: "Loose",
    advisors: [guard({ personalData: "off", input: false }), "leak"],
    metadata,
  });
  expect(sent()).toEqual(["system: Ask [EMAIL]", "user: I am [EMAIL]"]);
  expect(body).toMatchObject({
    metadata,
    findings: [{ advisor: "guard", where: "input", kind: "email", action: "masked" }],
  });
  expect((await member.ok("GET", `/runs/${body.runId}`)).metadata).toEqual(metadata);
});

test("masked data stays in the history, and reaches no model, not for a title either", async () => {
  await jobsDone(app.parlor);
  await install(guard({}));
  const conversationId = await app.api.newConversation();
  const titled = Promise.withResolvers();
  provider.onTitle = (exchange) => titled.resolve(exchange.say("Title").finish() ?? exchange.transcript[0]);
  await generate({ conversationId, prompt: "Call 415-555-0132" });
  expect(await titled.promise).toContain('"Call [PHONE]"');
  expect((await app.api.messages(conversationId))[0].content).toBe("Call 415-555-0132");
});

test("a blocked term across chunks ends the reply before it, and closes the provider's connection", async () => {
  await install(guard({ terms: ["zebra"] }));
  const start = "Write to ann@example.com about all the animals of the savanna, such as the ";
  provider.next((exchange) =>
    exchange.drip([start.slice(0, 14), start.slice(14), "ze", "br", "a and the lion and the gnu."], 10),
  );
  const reader = await (await app.api.stream({ prompt: "Animals?" })).ended;
  expect(reader.text).toMatch(/^Write to \[EMAIL\] about all the animals[^z]*$/);
  expect(reader.last).toMatchObject({ finishReason: "content_filter", warnings: [{ code: "OUTPUT_FILTERED" }] });
  await expect.poll(() => provider.requests[0].closed).toBe(true);
});

test("a saved instruction is sent only when the message holds its keyword", async () => {
  await app.isolate();
  await app.api.ok("PATCH", "/preferences", {
    savedInstructions: [{ keywords: ["refund", "退款"], text: "Ask for the order." }],
  });
  const isSentWith = async (prompt) => (await generate({ prompt }), sent()[0].endsWith("\nAsk for the order."));
  expect([await isSentWith("A REFUND!"), await isSentWith("我要退款吗"), await isSentWith("Nonrefundable")]).toEqual([
    true,
    true,
    false,
  ]);
});

test("the logger leaves content out unless it is asked for", async () => {
  await generate({ prompt: "quiet-words", advisors: ["logger"] });
  await generate({ prompt: "loud-words", advisors: [{ name: "logger", params: { content: true } }] });
  await expect.poll(() => app.parlor.server.stderr).toContain("You said: loud-words");
  expect(app.parlor.server.stderr.match(/a model is asked|quiet-words/g)).toEqual([
    "a model is asked",
    "a model is asked",
  ]);
});
