import sharp from "sharp";
import { beforeAll, describe, expect, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(({ url }) => ({
  GOOGLE_GENERATIVE_AI_API_KEY: "key",
  GOOGLE_GENERATIVE_AI_BASE_URL: `${url}/v1beta`,
  ANTHROPIC_API_KEY: "key",
  ANTHROPIC_BASE_URL: `${url}/v1`,
  PARLOR_MODEL: "openai/alpha",
}));
const { provider } = app;
const generate = (input?) => app.api.ok("POST", "/generate", { prompt: "Draw.", ...input });
const textAt = async (path) => (await app.api.fetch("GET", path)).text();

const responses = (item) => (exchange) => {
  exchange.write({ type: "response.output_item.added", output_index: 0, item: { type: "message", id: "m" } });
  exchange.write({ type: "response.output_text.delta", item_id: "m", delta: "So." });
  exchange.write({ type: "response.output_item.done", output_index: 1, item });
  exchange.write({ type: "response.completed", response: { usage: { input_tokens: 1, output_tokens: 1 } } });
  exchange.response.end();
};

let png;
const image = (url = `data:image/png;base64,${png}`) => ({ images: [{ type: "image_url", image_url: { url } }] });
const gemini = (parts, more?) => (exchange) =>
  exchange.write({ candidates: [{ content: { role: "model", parts }, finishReason: "STOP", ...more }] }).response.end();

/** The reply that `first` wrote and `second` continued. */
async function continued(first, second) {
  const conversationId = await app.api.newConversation("Continued");
  provider.next(first);
  const { messageId } = await generate({ conversationId });
  provider.next(second);
  const { runId } = await app.api.ok("POST", `/conversations/${conversationId}/messages/${messageId}/continue`, {});
  await (
    await app.api.follow(runId)
  ).ended;
  return app.api.ok("GET", `/runs/${runId}`);
}

beforeAll(async () => {
  await app.api.ok("PUT", "/providers/responses", { preset: "responses", baseUrl: `${provider.url}/v1` });
  const picture = sharp({ create: { width: 40, height: 30, channels: 3, background: "teal" } });
  png = (await picture.png().toBuffer()).toString("base64");
});

describe("an image that a model sends", () => {
  async function drawn() {
    const conversationId = await app.api.newConversation("Drawing");
    provider.next((exchange) => exchange.say("Here.").delta(image()).finish());
    const [file] = (await generate({ conversationId })).files;
    return { conversationId, file };
  }

  test.each([
    ["openai/alpha", (exchange) => exchange.delta(image()).finish()],
    ["responses/alpha", (exchange) => responses({ type: "image_generation_call", result: png })(exchange)],
    ["google/alpha", (exchange) => gemini([{ inlineData: { mimeType: "image/png", data: png } }])(exchange)],
  ])("through %s is a file of the reply, and an event", async (model, script) => {
    provider.next(script);
    const reader = await (await app.api.stream({ model, prompt: "Draw." })).ended;
    const { files, warnings } = await app.api.ok("GET", `/runs/${await reader.runId()}`);
    expect([files, warnings]).toEqual([[{ id: expect.any(String), name: "image-1.png", mediaType: "image/png" }], []]);
    expect(reader.events.find(({ event }) => event === "file").data).toEqual({ type: "file", ...files[0] });
    const content = await app.api.fetch("GET", `/files/${files[0].id}/content`);
    expect(Buffer.from(await content.arrayBuffer()).toString("base64")).toBe(png);
  });

  test("is kept when the stream then breaks off", async () => {
    const conversationId = await app.api.newConversation("Broken");
    provider.next((exchange) => exchange.delta(image()).response.end());
    await app.api.call("POST", "/generate", { conversationId, prompt: "Draw." });
    expect((await app.api.messages(conversationId))[1]).toMatchObject({
      status: "failed",
      files: [{ name: "image-1.png" }],
    });
  });

  test("goes back to a model that takes images, and is named to one that does not", async () => {
    const { conversationId } = await drawn();
    await generate({ conversationId, prompt: "Make it red." });
    expect(provider.requests.at(-1).body.messages.at(-1).content).toEqual([
      { type: "image_url", image_url: { url: `data:image/png;base64,${png}` } },
      { type: "text", text: "Make it red." },
    ]);
    await app.api.ok("PATCH", "/models/settings", { models: ["openai/blind"], vision: false });
    const { warnings } = await generate({ conversationId, model: "openai/blind" });
    expect(warnings).toMatchObject([{ code: "FILE_LEFT_OUT" }]);
    expect(provider.requests.at(-1).transcript[1]).toContain('"image-1.png" is not shown to you');
  });

  test("is in the exports, comes back with an import, and is deleted with its conversation", async () => {
    const { conversationId, file } = await drawn();
    const exported = (format) => textAt(`/conversations/${conversationId}/export?format=${format}`);
    expect(await exported("html")).toContain(`<img alt="image-1.png" src="data:image/png;base64,${png}">`);
    expect(await exported("md")).toContain(`![image-1.png](<data:image/png;base64,${png}>)`);
    const json = await exported("json");
    await app.api.ok("DELETE", `/conversations/${conversationId}?permanent=true`);
    expect((await app.api.call("GET", `/files/${file.id}`)).status).toBe(404);
    await app.api.ok("POST", "/import", json);
    const [{ id }] = (await app.api.ok("GET", "/conversations")).items;
    const [restored] = (await app.api.messages(id))[1].files;
    expect((await app.api.fetch("GET", `/files/${restored.id}/image`)).status).toBe(200);
  });

  test("is shared while the link works, and the user's own files are not", async () => {
    const { conversationId, file } = await drawn();
    const own = await app.api.addFile("mine.png", Buffer.from(png, "base64"));
    await generate({ conversationId, fileIds: [own.id] });
    const share = await app.api.ok("POST", `/conversations/${conversationId}/shares`);
    const statusOf = async ({ id }) => (await fetch(`${share.url}/images/${id}`)).status;
    expect(await (await fetch(share.url)).text()).toContain(`/images/${file.id}`);
    expect([await statusOf(file), await statusOf(own)]).toEqual([200, 404]);
    await app.api.ok("DELETE", `/shares/${share.id}`);
    expect(await statusOf(file)).toBe(404);
  });

  test("in a temporary call comes with its data, and is not stored", async () => {
    await app.isolate();
    provider.next((exchange) => exchange.delta(image()).finish());
    const { events } = await (await app.api.stream({ prompt: "Draw.", temporary: true })).ended;
    expect(events.find(({ event }) => event === "file").data.data).toBe(png);
    expect(await everythingStored(app.parlor)).not.toContain("image-1.png");
  });

  test("is priced at the rate for images", async () => {
    const candidatesTokensDetails = [{ modality: "IMAGE", tokenCount: 1290 }];
    const usageMetadata = { promptTokenCount: 0, candidatesTokenCount: 1390, candidatesTokensDetails };
    const content = { role: "model", parts: [{ inlineData: { mimeType: "image/png", data: png } }] };
    const answer = { candidates: [{ content, finishReason: "STOP" }], usageMetadata };
    provider.next((exchange) => exchange.write(answer).response.end());
    const { usage } = await generate({ model: "google/gemini-2.5-flash-image" });
    expect(usage.estimatedCostUsd).toBe((1290 * 30 + 100 * 2.5) / 1e6);
  });

  test("at a remote address is left for the reader to load", async () => {
    provider.next((exchange) => exchange.delta(image("https://example.com/a b.png")).finish());
    expect((await generate()).content.trim()).toBe("![image](<https://example.com/a%20b.png>)");
  });
});

describe("web citations", () => {
  const one = "https://example.com/one";
  const two = "https://example.org/two";
  const cite = (url, title) => ({ annotations: [{ type: "url_citation", url_citation: { url, title } }] });
  const searched = { citations: [one, two], search_results: [{ url: one, title: "One" }], choices: [] };
  const groundingMetadata = { groundingChunks: [{ web: { uri: one, title: "One" } }, { web: { uri: two } }] };

  test.each([
    ["Perplexity", "openai", (exchange) => exchange.write(searched).say("So.[1]").write(searched).finish()],
    [
      "OpenRouter",
      "openai",
      (exchange) => exchange.say("So.").delta(cite(one, "One")).delta(cite(two, "")).delta(cite(one, "One")).finish(),
    ],
    ["Google", "google", gemini([{ text: "So." }], { groundingMetadata })],
  ])("of %s are listed once each, in order, and exported", async (_name, providerId, script) => {
    const conversationId = await app.api.newConversation("Search");
    provider.next(script);
    const reader = await (await app.api.stream({ conversationId, model: `${providerId}/alpha`, prompt: "Why?" })).ended;
    const webSources = [
      { url: one, title: "One" },
      { url: two, title: "example.org" },
    ];
    expect(reader.events.filter(({ event }) => event === "web_source").map(({ data }) => data)).toMatchObject(
      webSources,
    );
    expect((await app.api.messages(conversationId))[1]).toMatchObject({ webSources, sources: [] });
    expect(await textAt(`/conversations/${conversationId}/export?format=txt`)).toContain(`[2] example.org: ${two}`);
  });

  test("of a continuation go on from the numbers before them", async () => {
    const citing = (url, text, reason?) => (exchange) =>
      exchange
        .write({ citations: [url], choices: [] })
        .say(text)
        .finish(reason);
    expect(
      await continued(citing(one, "Cats purr[1] and", "length"), citing(two, " dogs bark[1] at `a[1]`.")),
    ).toMatchObject({
      content: "Cats purr[1] and dogs bark[2] at `a[1]`.",
      webSources: [{ url: one }, { url: two }],
    });
  });

  test("pass the guard, and never become a link to a script", async () => {
    const conversationId = await app.api.newConversation("Guarded");
    provider.next((exchange) => exchange.say("So.").delta(cite("javascript:alert(1)", "<b>ada@example.com")).finish());
    const { webSources } = await generate({ conversationId, advisors: ["guard"] });
    expect(webSources[0].title).not.toContain("ada@");
    expect(await textAt(`/conversations/${conversationId}/export?format=html`)).not.toMatch(/javascript:|<b>/);
  });
});

const claude = (block) => (exchange) => {
  exchange.write({ type: "message_start", message: { id: "m", model: "alpha", usage: { input_tokens: 1 } } });
  exchange.write({ type: "content_block_start", index: 0, content_block: block });
  exchange.write({ type: "content_block_stop", index: 0 });
  exchange.write({ type: "content_block_start", index: 1, content_block: { type: "text", text: "" } });
  exchange.write({ type: "content_block_delta", index: 1, delta: { type: "text_delta", text: "So." } });
  exchange.write({ type: "content_block_stop", index: 1 });
  exchange.write({ type: "message_delta", delta: { stop_reason: "end_turn" }, usage: { output_tokens: 1 } });
  exchange.write({ type: "message_stop" }).response.end();
};

test.each([
  ["speech", "openai", (exchange) => exchange.delta({ audio: { data: "AAAA", transcript: "So." } }).finish()],
  [
    '"hologram"',
    "openai",
    (exchange) =>
      exchange
        .say("So.")
        .delta({ content: [{ type: "hologram" }] })
        .finish(),
  ],
  ["image-1.png", "openai", (exchange) => exchange.say("So.").delta(image("data:image/png;base64,AAAA")).finish()],
  ['"hologram"', "anthropic", claude({ type: "hologram", beams: 3 })],
  ['"hologram"', "responses", responses({ type: "hologram" })],
  ["code", "google", gemini([{ executableCode: { language: "PYTHON", code: "1" } }, { text: "So." }])],
])("a part that cannot be shown leaves a note that names %s, from %s", async (name, providerId, script) => {
  provider.next(script);
  expect(await generate({ model: `${providerId}/alpha` })).toMatchObject({
    content: "So.",
    warnings: [{ code: "PART_NOT_SHOWN", message: expect.stringContaining(name) }],
  });
});

describe("a reply with no answer", () => {
  test("after Continue keeps its text, and says that nothing was added", async () => {
    const reply = await continued(
      (exchange) => exchange.say("Half").finish("length"),
      (exchange) => exchange.finish(),
    );
    expect(reply).toMatchObject({ content: "Half", warnings: [{ code: "EMPTY_REPLY" }] });
  });

  test("fails if it has nothing at all, and the chat goes on", async () => {
    const conversationId = await app.api.newConversation("Empty");
    provider.next((exchange) => exchange.say(" \n").finish());
    const { status, body } = await app.api.call("POST", "/generate", { conversationId, prompt: "Hello" });
    expect([status, body.details.cause]).toEqual([502, "empty"]);
    expect((await generate({ conversationId })).status).toBe("complete");
  });

  test.each([
    ["only reasoning", {}, (exchange) => exchange.delta({ reasoning_content: "Hm." }).finish(), /no answer/],
    ["its tokens spent", {}, (exchange) => exchange.finish("length"), /limit of tokens/],
    ["a stop sequence", { stop: "A" }, (exchange) => exchange.finish(), /no answer/],
  ])("has a warning with %s", async (_name, input, script, message) => {
    provider.next(script);
    expect((await generate(input)).warnings).toEqual([
      { code: "EMPTY_REPLY", message: expect.stringMatching(message) },
    ]);
  });
});
