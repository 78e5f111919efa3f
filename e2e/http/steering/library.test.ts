import { expect, test } from "vitest";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const generate = (input) => app.api.call("POST", "/generate", input);
const sent = () => app.provider.requests.at(-1).transcript;
const names = async (kind) => (await app.api.ok("GET", `/${kind}`)).items.map(({ name }) => name);

test("shipped templates and personas come once, and an edit or a deletion outlasts a restart", async () => {
  await app.isolate();
  const [first] = await Promise.all([names("templates"), names("templates"), names("templates")]);
  expect([first.length, await names("personas")]).toEqual([7, ["Code review", "Support", "Technical writing"]]);
  await app.api.ok("PUT", "/templates/draft", { ...(await app.api.ok("GET", "/templates/draft")), text: "Mine" });
  await app.api.ok("DELETE", "/templates/Write code");
  await app.parlor.server.stop();
  await app.parlor.start();
  expect([(await names("templates")).length, (await app.api.ok("GET", "/templates/Draft")).text]).toEqual([6, "Mine"]);
});

test("a template is filled in after its examples, and neither a value nor a prompt is expanded", async () => {
  await app.api.ok("POST", "/templates", {
    name: "Greet",
    text: "Greet {who}.",
    examples: [{ user: "Greet Al.", assistant: "Hi, Al." }],
  });
  const conversationId = await app.api.newConversation("Greeting");
  const variables = { who: "{tone}", tone: "warm" };
  const { body } = await generate({
    conversationId,
    template: "greet",
    system: "Be {tone}.",
    prompt: "{who}",
    variables,
  });
  const turn = ["user: Greet Al.", "assistant: Hi, Al.", "user: Greet {tone}.\n\n{who}"];
  expect(sent()).toEqual(["system: Be warm.", ...turn]);
  const { runId } = await app.api.ok("POST", `/conversations/${conversationId}/messages/${body.messageId}/retry`);
  await (
    await app.api.follow(runId)
  ).ended;
  expect(sent()).toEqual(turn);
  await generate({ system: "Be {tone}.", prompt: "Hi" });
  expect(sent()[0]).toBe("system: Be {tone}.");
});

test("a missing variable is named, and nothing is sent", async () => {
  expect(await generate({ template: "Answer from a text", variables: { text: "A" } })).toMatchObject({
    status: 400,
    body: { code: "MISSING_REQUIRED_FIELD", details: { missing: ["question"] } },
  });
  expect(app.provider.requests).toEqual([]);
});

test("of two edits of one version the second gets CONFLICT, and an old version comes back as the newest", async () => {
  const { id } = await app.api.ok("POST", "/templates", { name: "Versioned", text: "One" });
  const edits = await Promise.all(
    ["Two", "Too"].map((text) => app.api.call("PUT", `/templates/${id}`, { name: "Versioned", text, version: 1 })),
  );
  expect(edits.map(({ status }) => status).sort()).toEqual([200, 409]);
  expect(await app.api.ok("POST", `/templates/${id}/restore`, { version: 1 })).toMatchObject({
    version: 3,
    text: "One",
  });
  expect((await app.api.ok("GET", `/templates/${id}/versions`)).items.map(({ version }) => version)).toEqual([3, 2, 1]);
});

test("a cycle is refused on saving", async () => {
  await app.api.ok("POST", "/templates", { name: "Egg", text: "{> Hen}" });
  expect((await app.api.call("POST", "/templates", { name: "Hen", text: "{> Egg}" })).body.message).toContain(
    "Hen → Egg → Hen",
  );
});

test("an exported library moves to another user, however the file was saved, and overwrites nothing", async () => {
  await app.isolate();
  await app.api.ok("PUT", "/templates/draft", { ...(await app.api.ok("GET", "/templates/draft")), text: "Mine" });
  await app.api.ok("DELETE", "/templates/Write code");
  for (const template of [
    { name: "Greet", text: "Greet {who}.", examples: [{ user: "Greet Al.", assistant: "Hi, Al." }] },
    { name: "Plain", text: "One" },
    { name: "Egg", text: "{> Hen}" },
  ])
    await app.api.ok("POST", "/templates", template);
  const file = await (await app.api.fetch("GET", "/export/templates")).text();
  const member = await addMember(app.parlor, "member@example.com");
  const load = (bytes, name = "") => member.ok("POST", `/import/templates?name=${name}`, bytes);
  expect(await load(Buffer.from(`\ufeff${file}`, "utf16le"))).toEqual({ imported: 4, skipped: 5, failed: [] });
  expect(await load(file)).toEqual({ imported: 0, skipped: 9, failed: [] });
  expect((await member.ok("GET", "/templates/Draft (2)")).text).toBe("Mine");
  await load(Buffer.from("Résumé of {text}\r\n", "latin1"), "Short.TXT");
  expect((await member.ok("GET", "/templates/short")).text).toBe("Résumé of {text}");
  await expect(load('[{"name":"Trip"')).rejects.toThrow("INVALID_FILE_FORMAT");
});

test("the default persona, standing instructions, the conversation's and the request's make one first system message", async () => {
  await app.isolate();
  await app.api.ok("POST", "/personas", {
    name: "Host",
    system: 'Greet {userName} in {language}, {timeZone}, on {date}. {"keep": {this}}',
  });
  await app.api.ok("PATCH", "/defaults", { persona: "Host" });
  await app.api.ok("PATCH", "/preferences", {
    name: "Kim",
    language: "de",
    timeZone: "Asia/Tokyo",
    instructions: "No {date}.",
  });
  const { id } = await app.api.ok("POST", "/conversations", { title: "Merged", settings: { system: "Rhyme." } });
  await generate({
    conversationId: id,
    messages: [
      { role: "user", content: "Hi" },
      { role: "system", content: "Last." },
    ],
  });
  expect(sent()).toEqual([
    expect.stringMatching(
      /^system: Greet Kim in German, Asia\/Tokyo, on \w+day, \d{4}-\d\d-\d\d\. \{"keep": \{this\}\}\n\nNo \{date\}\.\n\nRhyme\.\n\nLast\.$/,
    ),
    "user: Hi",
  ]);
  await app.api.ok("PATCH", `/conversations/${id}`, { settings: { persona: "Support" } });
  await generate({ conversationId: id, prompt: "Hi" });
  expect(sent()[0]).toMatch(/^system: You are a customer support agent[^]*No \{date\}\.$/);
  await app.api.ok("DELETE", "/personas/Support");
  expect((await generate({ conversationId: id, prompt: "Hi" })).body.warnings).toMatchObject([
    { code: "PERSONA_MISSING" },
    { code: "VARIABLE_MISSING", message: expect.stringContaining("{this}") },
  ]);
});
