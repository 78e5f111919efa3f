import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { ownerClient } from "@/testing/harness/people";
import { backends, WINDOW } from "@/testing/models/backends";
import { testModels } from "@/testing/models/cache";
import { createWithEngine } from "@/testing/models/with-engine";

// A tiny model is no judge of quality, so these assert only what any working model must do.
const { chat, isTrained, embedding } = testModels();
const withTrained = test.runIf(isTrained);
const person = {
  type: "object",
  properties: { name: { type: "string", maxLength: 30 }, city: { enum: ["Lisbon", "Oslo", "Kyoto"] } },
  required: ["name", "city"],
  additionalProperties: false,
};

describe.each(backends)("through $name", ({ serve }) => {
  let parlor, api, served;
  beforeAll(async () => {
    parlor = await (await createWithEngine({ PARLOR_LOCAL_CONTEXT: String(WINDOW) })).start();
    api = await ownerClient(parlor);
    served = await serve(api, chat, "chat");
    await api.ok("PATCH", "/preferences", { options: { temperature: 0 } });
  });
  afterEach(() => expect(parlor.faults()).toEqual([]));
  afterAll(() => Promise.all([parlor.server.stop(), served.stop()]));

  const ask = (prompt, input) => api.ok("POST", "/generate", { model: served.model, prompt, maxTokens: 40, ...input });

  test("a reply streams in pieces, and ends at its limit with the server's own count", async () => {
    const reader = await (await api.stream({ model: served.model, prompt: "Tell a long story.", maxTokens: 20 })).ended;
    expect(reader.events.filter(({ event }) => event === "chunk").length).toBeGreaterThan(1);
    expect(reader.last).toMatchObject({ finishReason: "length", usage: { outputTokens: 20 } });
    expect(reader.last.usage.inputTokens).toBeGreaterThan(5);
  });

  test("Stop keeps the text, and Continue adds to it without beginning again", async () => {
    const conversationId = await api.newConversation("Bread");
    const prompt = "Explain at length, in many paragraphs, how bread is made.";
    const reader = await api.stream({ model: served.model, conversationId, prompt });
    await reader.until(({ text }) => text.length > 80);
    await api.ok("DELETE", `/runs/${await reader.runId()}`);
    const stopped = (await api.messages(conversationId))[1];
    expect(stopped.status).toBe("stopped");

    const path = `/conversations/${conversationId}/messages/${stopped.id}/continue`;
    const { runId } = await api.ok("POST", path, {});
    const rest = await api.follow(runId);
    await rest.until(({ text, last }) => text.length > stopped.content.length + 80 || last?.type === "done");
    await api.ok("DELETE", `/runs/${runId}`);
    const { content } = (await api.messages(conversationId)).at(-1);
    expect(content.startsWith(stopped.content)).toBe(true);
    expect(content.slice(stopped.content.length).trimStart().startsWith(stopped.content.trim())).toBe(false);
    const { error, requests } = await api.ok("GET", `/runs/${runId}`);
    expect(error).toBeNull();
    expect(requests[0].body.messages.at(-1).role).toBe("assistant");
  });

  withTrained("a chat that has outgrown the window is answered, and says what was left out", async () => {
    const filler = "The river runs past the mill and on towards the sea. ".repeat(10);
    const turn = [
      { role: "user", content: filler },
      { role: "assistant", content: "I see." },
    ];
    const messages = [...Array(100).fill(turn).flat(), { role: "user", content: "Where does the river run?" }];
    const { usage, warnings, content } = await ask(undefined, { messages, maxTokens: WINDOW / 2, stop: ["."] });
    expect(warnings).toMatchObject([{ code: "HISTORY_TRIMMED" }]);
    expect(usage.inputTokens).toBeGreaterThan(WINDOW / 10);
    expect(usage.totalTokens).toBeLessThanOrEqual(WINDOW);
    expect(content).not.toBe("");
  });

  test("the server holds an extraction to its schema", async () => {
    const schema = { ...person, properties: { city: person.properties.city }, required: ["city"] };
    const input = { model: served.model, text: "Ada lives in Oslo.", schema, options: { temperature: 0 } };
    const { data } = await api.ok("POST", "/extract", input);
    expect(isTrained ? ["Oslo"] : person.properties.city.enum).toContain(data.city);
  });

  withTrained("it knows the capital of France, gets a title, and remembers the turn before", async () => {
    const conversationId = await api.newConversation();
    const question = "What is the capital of France? I am asking for my friend Ottilie.";
    expect((await ask(question, { conversationId })).content).toContain("Paris");
    const titleCalls = async () =>
      (await api.ok("GET", "/usage?by=purpose")).items.filter(({ group }) => group === "title");
    await expect.poll(titleCalls).toHaveLength(1);
    expect((await api.ok("GET", `/conversations/${conversationId}`)).title).toMatch(/France|Ottilie/);
    expect((await ask("What is my friend's name?", { conversationId })).content).toContain("Ottilie");
  });

  withTrained("a summary is written before messages fall out of the window", async () => {
    await api.ok("POST", "/personas", { name: "Brief", window: { messages: 4 } });
    const { id } = await api.ok("POST", "/conversations", { title: "Dog", settings: { persona: "Brief" } });
    await ask("My dog is called Brezel.", { conversationId: id });
    await ask("Name one colour.", { conversationId: id });
    const summary = async () => (await api.call("GET", `/conversations/${id}/summary`)).body.text ?? "";
    await expect.poll(summary, { timeout: 100_000 }).toMatch(/\w+ \w+/);
  });

  test.runIf(isTrained && embedding)(
    "a question is answered from a collection with which it shares no word, and /v1 gives the vectors",
    async ({ onTestFinished }) => {
      const embedder = await serve(api, embedding, "embedding");
      onTestFinished(() => embedder.stop());
      await api.ok("PATCH", "/defaults", { embeddingModel: embedder.model });
      const collectionId = await api.addCollection(
        ["kitchen.txt", "Dishwashers must be emptied by whoever arrives first."],
        ["leave.txt", "Employees get 27 days of paid leave each year."],
        ["parking.txt", "Bicycles belong under our roof behind building C."],
      );
      const search = async (q) =>
        (await api.ok("GET", `/collections/${collectionId}/search?${new URLSearchParams({ q })}`)).items;
      expect(await search("Wie viel Urlaub bekommen Mitarbeiter?")).toMatchObject([{ name: "leave.txt" }]);
      expect(await search("Who painted the Mona Lisa?")).toEqual([]);
      const { content, sources } = await ask("How long is the annual vacation for staff?", {
        collectionIds: [collectionId],
      });
      expect(sources).toMatchObject([{ name: "leave.txt" }]);
      expect(content).toContain("27");

      const input = ["annual vacation", "Urlaub im Jahr", "bicycle parking"];
      const { data, usage } = await api.ok("POST", "/v1/embeddings", { model: embedder.model, input });
      const [vacation, german, parking] = data.map((item) => item.embedding);
      const likeness = (vector) =>
        vector.reduce((sum, value, at) => sum + value * vacation[at], 0) / Math.hypot(...vector);
      expect([vacation.length, likeness(german) > likeness(parking), usage.prompt_tokens > 5]).toEqual([
        384,
        true,
        true,
      ]);
    },
  );
});
