import { expect, test } from "vitest";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();

const usesOf = async (kind, { id }) =>
  (await app.api.ok("GET", `/uses?kind=${kind}&id=${id}`)).items.map(({ kind, name, by }) => `${kind} ${name} ${by}`);

const schedule = (name, task) => app.api.ok("POST", "/schedules", { name, cron: "@yearly", timeZone: "UTC", task });

test("each thing lists what uses it, and by what", async () => {
  const { api } = app;
  const schema = await api.ok("POST", "/schemas", { name: "Parcel", schema: { type: "object" } });
  const collection = await api.ok("POST", "/collections", { name: "Rules" });
  const tool = await api.ok("POST", "/http-tools", { name: "find", description: "Finds.", url: "https://example.com" });
  const persona = await api.ok("POST", "/personas", {
    name: "Clerk",
    schema: schema.id,
    collectionIds: [collection.id],
  });
  const steps = [{ name: "only", prompt: "Go", persona: "clerk", schema: "PARCEL", tools: ["find"] }];
  const plan = await api.ok("POST", "/plans", { name: "Sort", toolName: "sort", steps });
  await api.ok("POST", "/personas", { name: "Boss", tools: ["sort"] });
  const template = await api.ok("POST", "/templates", { name: "Tone", text: "Be kind." });
  const letter = await api.ok("POST", "/templates", { name: "Letter", text: "{> Tone}" });
  await schedule("Yearly", { type: "plan", input: { planId: plan.id } });
  await schedule("Note", { type: "generate", input: { template: "Tone" } });
  await api.ok("PATCH", "/defaults", { persona: persona.id });

  expect(await usesOf("schema", schema)).toEqual(["persona Clerk id", "plan Sort name"]);
  expect(await usesOf("collection", collection)).toEqual(["persona Clerk id"]);
  expect(await usesOf("http-tool", tool)).toEqual(["plan Sort toolName"]);
  expect(await usesOf("persona", persona)).toEqual(["defaults null id", "plan Sort name"]);
  expect(await usesOf("plan", plan)).toEqual(["persona Boss toolName", "schedule Yearly id"]);
  expect(await usesOf("template", template)).toEqual(["template Letter name", "schedule Note name"]);
  expect(await usesOf("template", letter)).toEqual([]);
});

test("what somebody else built on a shared thing is counted but not named, and is told why it stopped working", async () => {
  const member = await addMember(app.parlor, "member@example.com");
  const schema = await app.api.ok("POST", "/schemas", { name: "Shared", schema: { type: "object" } });
  await app.api.ok("PUT", `/schemas/${schema.id}/shared`, { shared: true });
  await member.ok("POST", "/personas", { name: "Private name", schema: "Shared" });
  expect(await usesOf("schema", schema)).toEqual(["persona null name"]);
  await app.api.ok("PUT", `/schemas/${schema.id}/shared`, { shared: false });
  const { body } = await member.call("POST", "/generate", { prompt: "Hi", persona: "Private name" });
  expect(body.message).toContain("not shared with you");
});

test("a persona's icon is one character as people count them", async () => {
  expect(await app.api.ok("POST", "/personas", { name: "Family", icon: "👨‍👩‍👧" })).toMatchObject({ icon: "👨‍👩‍👧" });
  expect((await app.api.call("POST", "/personas", { name: "Two", icon: "ab" })).status).toBe(400);
});

test("an admin sees what names a provider's models, also other people's things, and a member may not ask", async () => {
  const member = await addMember(app.parlor, "mia@example.com");
  await app.api.ok("POST", "/personas", { name: "Quick", model: "openai/beta" });
  await member.ok("POST", "/personas", { name: "Private", model: "openai/alpha" });
  expect((await usesOf("provider", { id: "openai" })).sort()).toEqual(["persona Quick id", "persona null id"]);
  expect(await usesOf("provider", { id: "open" })).toEqual([]);
  expect(await usesOf("model", { id: "openai/beta" })).toEqual(["persona Quick id"]);
  expect((await member.fetch("GET", "/uses?kind=provider&id=openai")).status).toBe(403);
});
