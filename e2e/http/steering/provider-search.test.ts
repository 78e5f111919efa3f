import { beforeAll, expect, test } from "vitest";
import { FakeWeb } from "@/testing/fakes/fake-web";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const web = useService(new FakeWeb());
const app = useParlor(({ url }) => ({
  GOOGLE_GENERATIVE_AI_API_KEY: "key",
  GOOGLE_GENERATIVE_AI_BASE_URL: `${url}/v1beta`,
  ANTHROPIC_API_KEY: "key",
  ANTHROPIC_BASE_URL: `${url}/v1`,
  PARLOR_ALLOW_PRIVATE_URLS: new URL(web.url).host,
}));
const { provider } = app;
const TIDES = { url: "https://tides.example/skarvik", title: "Tides" };
const FERRY = { url: "https://ferry.example/", title: "Ferry" };
const sent = () => provider.requests.at(-1).body;

/** The reply, its steps, and its text as a reader sees it. */
async function ask(model, script, more = {}) {
  const conversationId = await app.api.newConversation("Tides");
  provider.next(...[script].flat());
  const reply = await app.api.ok("POST", "/generate", {
    conversationId,
    model,
    prompt: "High tide at Skarvik?",
    webSearch: true,
    ...more,
  });
  const exported = `/conversations/${conversationId}/export?format=`;
  const { messages } = await app.api.ok("GET", `${exported}json`);
  const steps = messages[1].parts
    .filter(({ type }) => type === "web_step")
    .map(({ action, target, state }) => `${action} ${target} ${state}`);
  return { ...reply, steps, shown: await (await app.api.fetch("GET", `${exported}md`)).text() };
}

const stream = (events) => (exchange) => {
  for (const event of events) exchange.write(event);
  exchange.response.end();
};

function claude(blocks, stopReason = "end_turn") {
  return stream([
    { type: "message_start", message: { id: "m", model: "alpha", usage: { input_tokens: 9000 } } },
    ...blocks.flatMap(([content_block, ...deltas], index) => [
      { type: "content_block_start", index, content_block },
      ...deltas.map((delta) => ({ type: "content_block_delta", index, delta })),
      { type: "content_block_stop", index },
    ]),
    { type: "message_delta", delta: { stop_reason: stopReason }, usage: { output_tokens: 20 } },
    { type: "message_stop" },
  ]);
}

const claudeText = (text, ...pages) => [
  { type: "text", text: "" },
  ...pages.map((page) => ({
    type: "citations_delta",
    citation: { type: "web_search_result_location", ...page, cited_text: "…", encrypted_index: "x" },
  })),
  { type: "text_delta", text },
];

const claudeSearch = (content) => [
  [
    { type: "server_tool_use", id: "srvtoolu_1", name: "web_search", input: {} },
    { type: "input_json_delta", partial_json: '{"query": "Skarvik' },
    { type: "input_json_delta", partial_json: ' tide"}' },
  ],
  [{ type: "web_search_tool_result", tool_use_id: "srvtoolu_1", content }],
];

const found = claudeSearch(
  [TIDES, FERRY].map((page) => ({ type: "web_search_result", ...page, encrypted_content: "x" })),
);
const claudeAnswer = claude([
  claudeText("I will look."),
  ...found,
  claudeText("It is at 6:42.", TIDES),
  claudeText(" Take the ferry.", FERRY, TIDES),
]);

beforeAll(async () => {
  await app.api.ok("PUT", "/providers/openrouter", {
    preset: "openrouter",
    baseUrl: `${provider.url}/v1`,
    apiKey: "key",
  });
  // Under this name, the scripted provider does not count as a server on this machine.
  const baseUrl = `${provider.url.replace("127.0.0.1", "[::ffff:127.0.0.1]")}/v1`;
  await app.api.ok("PUT", "/providers/responses", { preset: "responses", baseUrl });
});

test("Anthropic searches by itself, and its citations get their places in the text", async () => {
  const { content, steps, shown, webSources, warnings } = await ask("anthropic/alpha", claudeAnswer);
  expect(sent().tools).toEqual([{ type: "web_search_20250305", name: "web_search", max_uses: 5 }]);
  expect(steps).toEqual(["search Skarvik tide started", "search Skarvik tide done"]);
  expect([content, webSources, warnings]).toEqual([
    "I will look.\n\nIt is at 6:42. Take the ferry.",
    [TIDES, FERRY],
    [],
  ]);
  expect(shown).toContain("It is at 6:42. [1] Take the ferry. [2, 1]");
  const { items } = await app.api.ok("GET", "/usage?by=purpose");
  expect(items.find(({ group }) => group === "web-search")).toMatchObject({ requests: 1, unpricedRequests: 1 });
});

test("its pages are numbered after the passages of files", async () => {
  const collectionIds = [await app.api.addCollection(["notes.txt", "High tide at Skarvik floods the quay."])];
  expect((await ask("anthropic/alpha", claudeAnswer, { collectionIds })).shown).toContain("It is at 6:42. [2]");
});

test("its failed search is shown, and a paused turn can be continued", async () => {
  const failed = claudeSearch({ type: "web_search_tool_result_error", error_code: "too_many_requests" });
  const { steps, finishReason } = await ask("anthropic/alpha", claude([...failed, claudeText("So far")], "pause_turn"));
  expect([steps.at(-1), finishReason]).toEqual(["search Skarvik tide failed", "length"]);
});

test("OpenAI searches by itself", async () => {
  const call = (action) => ({
    type: "response.output_item.done",
    output_index: 0,
    item: { type: "web_search_call", id: "ws", status: "completed", action },
  });
  const annotation = { type: "url_citation", ...TIDES, start_index: 0, end_index: 7 };
  const { steps, webSources, warnings } = await ask(
    "responses/alpha",
    stream([
      call({ type: "search", query: "Skarvik tide" }),
      call({ type: "open_page", url: TIDES.url }),
      { type: "response.output_item.added", output_index: 1, item: { type: "message", id: "m" } },
      { type: "response.output_text.delta", item_id: "m", delta: `At 6:42 ([tides](${TIDES.url})).` },
      { type: "response.output_text.annotation.added", annotation },
      { type: "response.completed", response: { usage: { input_tokens: 1, output_tokens: 1 } } },
    ]),
  );
  expect(sent().tools).toEqual([{ type: "web_search" }]);
  expect([steps, webSources, warnings]).toEqual([["search Skarvik tide done", `read ${TIDES.url} done`], [TIDES], []]);
});

const gemini = stream([
  { candidates: [{ content: { role: "model", parts: [{ text: "潮汐 is at 6:42. Take" }] } }] },
  {
    candidates: [
      {
        content: { role: "model", parts: [{ text: " the ferry." }] },
        finishReason: "STOP",
        groundingMetadata: {
          webSearchQueries: ["Skarvik tide"],
          groundingChunks: [TIDES, FERRY].map(({ url, title }) => ({ web: { uri: url, title } })),
          groundingSupports: [
            { segment: { endIndex: 18, text: "潮汐 is at 6:42." }, groundingChunkIndices: [0] },
            { segment: { startIndex: 19, endIndex: 34, text: "Take the ferry." }, groundingChunkIndices: [1] },
          ],
        },
      },
    ],
  },
]);

test("Google searches by itself, and the supports that come last become citations", async () => {
  const { steps, shown } = await ask("google/gemini-2.5-flash", gemini);
  expect(sent().tools).toEqual([{ googleSearch: {} }]);
  expect(steps).toEqual(["search Skarvik tide done"]);
  expect(shown).toContain("潮汐 is at 6:42. [1] Take the ferry. [2]");
});

test("a Gemini that cannot both search and use tools says so", async () => {
  const { warnings } = await ask("google/gemini-2.5-flash", gemini, { tools: ["calculator"] });
  expect(warnings).toEqual([{ code: "TOOLS_UNSUPPORTED", message: expect.stringContaining("while it searches") }]);
});

test("OpenRouter is asked for its web plugin, and only with the switch on", async () => {
  const answer = (exchange) =>
    exchange
      .say("At 6:42.")
      .delta({ annotations: [{ type: "url_citation", url_citation: TIDES }] })
      .finish();
  expect((await ask("openrouter/alpha", answer)).webSources).toEqual([TIDES]);
  expect(sent().plugins).toEqual([{ id: "web" }]);
  await ask("openrouter/alpha", answer, { webSearch: false });
  expect(sent()).not.toHaveProperty("plugins");
});

test("if the provider refuses its own search, or an admin prefers it, the service searches", async () => {
  await app.api.ok("PUT", "/web-search", web.setting("tavily"));
  const refusal = { type: "error", error: { type: "invalid_request_error", message: "web search is not enabled" } };
  const plain = claude([claudeText("At 6:42 [1].")]);
  const { webSources } = await ask("anthropic/beta", [(exchange) => exchange.answer(400, refusal), plain]);
  expect([webSources.length, sent().tools]).toEqual([2, undefined]);

  await app.api.ok("PUT", "/web-search", { ...web.setting("tavily"), always: true });
  await ask("anthropic/alpha", plain);
  expect(sent().tools).toMatchObject([{ name: "web_search", input_schema: {} }]);
  await app.api.ok("DELETE", "/web-search");
});
