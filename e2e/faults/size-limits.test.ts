import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import WebSocket from "ws";
import { CAPPED } from "@/testing/checks/held-by";
import { expectRefused, expectTaken, many, naming, text } from "@/testing/checks/limit-checks";
import { says } from "@/testing/fakes/tool-scripts";
import { sized } from "@/testing/harness/fault-size";
import { Parlor } from "@/testing/harness/parlor";
import { temporaryFolder } from "@/testing/harness/programs";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";
import { signedIn, Visitor } from "@/testing/harness/visitor";

const plugins = temporaryFolder();
writeFileSync(
  join(plugins, "long.mjs"),
  `export const tools = [
    { name: "long", description: "Is long.", parameters: { type: "object" }, run: ({ length }) => "a".repeat(length) },
  ];`,
);
const service = useService();
const app = useParlor(() => ({
  ...CAPPED,
  PARLOR_PLUGINS: plugins,
  PARLOR_ALLOW_PRIVATE_URLS: new URL(service.url).host,
}));
const post = (path, body, headers) => app.api.call("POST", path, body, headers);
const padded = (body, bytes) => JSON.stringify(body).padEnd(bytes);
const hello = [{ role: "user", content: "Hi" }];
const complete = (content) =>
  post("/v1/chat/completions", { model: "openai/alpha", messages: [{ role: "user", content }] });
const idOf = async (path, body) => (await app.api.ok("POST", path, body)).id;
const PIXEL = await sharp({ create: { width: 1, height: 1, channels: 3, background: "red" } })
  .png()
  .toBuffer();
let fileId;

beforeAll(async () => {
  await app.api.ok("PUT", "/providers/openai", { preset: "openai", contextSize: 2_000_000 });
  fileId = (await app.api.addFile("short.txt", "Short")).id;
});
beforeEach(() => void (app.provider.fallback = says("{}")));
afterEach(() => app.api.ok("GET", "/api/health"));

/** Scripts the answer to "Go". The next request could be from a task that another test has submitted. */
function answerGo(script) {
  app.provider.fallback = (exchange) => (exchange.transcript.at(-1) === "user: Go" ? script : says("{}"))(exchange);
}

async function nestTemplates(depth) {
  const items = many(depth, (level) => ({
    name: `N${depth}-${level}`,
    text: level === 0 ? "End" : `{> N${depth}-${level - 1}}`,
  }));
  const { failed } = await app.api.ok("POST", "/import/templates", items);
  if (failed.length > 0) return { status: 400, body: { message: failed[0].reason } };
  return post("/render", { template: { name: "Top", text: `{> N${depth}-${depth - 1}}` } });
}

test.each([
  ["a body", 8e6, (n) => post("/generate", padded({ prompt: "Hi" }, n))],
  [
    "a body under /v1",
    32e6,
    (n) => post("/v1/chat/completions", padded({ model: "openai/alpha", messages: hello }, n)),
  ],
  ["a prompt", 1e6, (n) => post("/generate", { prompt: text(n) })],
  ["the messages of a call", 10_000, (n) => post("/generate", { messages: many(n, () => hello[0]) })],
  ["the steps of a reply", 100, (n) => post("/generate", { prompt: "Hi", maxSteps: n })],
  ["a title", 200, (n) => post("/conversations", { title: text(n) })],
  ["a list", 1000, (n) => app.api.call("GET", `/conversations?limit=${n}`)],
  ["a search", 500, (n) => app.api.call("GET", `/search?q=${text(n)}`)],
  ["a folder's name", 100, (n) => post("/folders", { name: text(n) })],
  ["an idempotency key", 255, (n) => post("/conversations", {}, { "idempotency-key": "k".repeat(n) })],
  ["a template", 100_000, (n) => post("/templates", { name: `T${n}`, text: text(n) })],
  ["a persona", 100_000, (n) => post("/personas", { name: `P${n}`, system: text(n) })],
  ["a fact", 1000, (n) => post("/facts", { text: text(n) })],
  ["a schema", 500_000, (n) => post("/schemas", { name: `S${n}`, schema: { description: text(n - 30) } })],
  ["the text of an extraction", 2e6, (n) => post("/extract", { text: text(n), schema: { type: "object" } })],
  [
    "the attempts of an extraction",
    10,
    (n) => post("/extract", { text: "a", schema: { type: "object" }, maxAttempts: n }),
  ],
  [
    "the questions of an analysis",
    50,
    (n) => post("/tasks", { type: "analyze", input: { text: "a", questions: many(n, (index) => `Why ${index}?`) } }),
  ],
  [
    "the steps of a plan",
    50,
    (n) => post("/plans", { name: `L${n}`, steps: many(n, (index) => ({ name: `s${index}`, prompt: "a" })) }),
  ],
  ["a file", 50e6, (n) => app.api.upload(["long.txt", text(n)])],
  ["the files of an upload", 10, (n) => app.api.upload(...many(n, (index) => [`${index}.txt`, "a"]))],
  ["the files of a message", 10, (n) => post("/generate", { prompt: "Hi", fileIds: many(n, () => fileId) })],
  [
    "the files of a request under /v1",
    20,
    (n) => complete(many(n, () => ({ type: "file", file: { file_id: fileId } }))),
  ],
  ["a message under /v1", 1e6, (n) => complete(text(n))],
  [
    "an image at an address",
    20e6,
    (n) => {
      service.handle = ({ send }) => send(Buffer.concat([PIXEL], n));
      return complete([{ type: "image_url", image_url: { url: service.url } }]);
    },
  ],
  [
    "the tools of a reply",
    128,
    (n) =>
      post("/generate", {
        prompt: "Hi",
        tools: many(n, (index) => ({ name: `t${index}`, parameters: { type: "object" } })),
      }),
  ],
  [
    "the models of a comparison",
    3,
    async (n) =>
      post(`/conversations/${await app.api.newConversation("Compared")}/compare`, {
        prompt: "Hi",
        models: many(n, (index) => `openai/m${index}`),
      }),
  ],
  [
    "the collections of a call",
    20,
    async (n) =>
      post("/generate", { prompt: "Hi", collectionIds: Array(n).fill(await idOf("/collections", { name: `C${n}` })) }),
  ],
  ["the levels of a template", 10, nestTemplates],
  ["a file for the library", 8e6, (n) => post("/import/templates", padded([{ name: "Padded", text: "a" }], n))],
  ["the text of an analysis", 2e6, (n) => post("/tasks", { type: "analyze", input: { text: text(n) } })],
  [
    "a password",
    200,
    async (n) =>
      (await signedIn(app.parlor)).call("PUT", "/account/password", { password: text(n), email: "owner@example.com" }),
  ],
])("%s: %d is taken, and four times that is refused with its limit", async (_what, limit, send) => {
  expectTaken(await send(limit));
  expectRefused(await send(limit * 4), limit);
});

test("a password of 10 characters is taken, and one of 9 is refused with that limit", async () => {
  const member = await signedIn(app.parlor, (await app.api.ok("POST", "/users", { email: "new@example.com" })).email);
  expectRefused(await member.call("PUT", "/account/password", { password: text(9) }), 10);
  expectTaken(await member.call("PUT", "/account/password", { password: text(10) }));
});

test("behind a proxy an address has 100 attempts to sign in, whatever it puts before the proxy's entry", async () => {
  const origin = "https://chat.example.com";
  const parlor = await (await Parlor.create({ ...CAPPED, PARLOR_URL: origin })).start();
  async function attempt(forwarded, email) {
    const body = { email, password: "a wrong guess" };
    const headers = { origin, "x-forwarded-for": forwarded };
    return (await new Visitor(parlor.url).call("POST", "/api/auth/password", body, headers)).status;
  }
  for (let made = 1; made < 100; made++) await attempt(`198.51.100.${made}, 192.0.2.1`, "guessed@example.com");
  expect([
    await attempt("192.0.2.1", "a@example.com"),
    await attempt("192.0.2.1", "b@example.com"),
    await attempt("192.0.2.2", "b@example.com"),
  ]).toEqual([403, 429, 403]);
  await parlor.server.stop();
});

test("a batch of many rows is taken, and one of 400,000 is refused with its limit", async () => {
  const extract = async (rows) => {
    const { id } = await app.api.addFile("rows.csv", `text\n${"a\n".repeat(rows)}`);
    return post("/extractions", { fileId: id, batch: { column: "text" }, schema: { type: "object" } });
  };
  const within = await extract(sized(1000, 100_000));
  expectTaken(within);
  await post(`/extractions/${within.body.id}/cancel`);
  expectRefused(await extract(400_000), 100_000);
});

test.each([
  ["levels", 100, 15e6, (n) => "[".repeat(n - 1) + "]".repeat(n - 1)],
  ["objects and lists", 1e6, 10e6, (n) => `[${"{},".repeat(n - 4)}0]`],
])("the %s of a body: %d are taken, and %d, which fit its size, are refused", async (_what, limit, beyond, make) => {
  const send = (n) =>
    post("/v1/chat/completions", `{"model":"openai/alpha","messages":${JSON.stringify(hello)},"ignored":${make(n)}}`);
  expectTaken(await send(limit));
  expectRefused(await send(beyond), limit);
});

test("a file for the library that is all brackets is refused with the limit of its depth", async () => {
  expectRefused(await post("/import/templates", "[".repeat(4e6) + "]".repeat(4e6)), 100);
});

test("a reminder is taken five years ahead, and refused twenty", async () => {
  const remind = (years) =>
    post("/reminders", { text: "Soon", dueAt: new Date(Date.now() + years * 365.25 * 86_400_000) });
  expectTaken(await remind(5));
  expectRefused(await remind(20), /five years/);
});

test("a request's id is kept at 200 characters, and replaced at four times that", async () => {
  const idFor = async (length) =>
    (await app.api.call("GET", "/folders", undefined, { "x-request-id": "r".repeat(length) })).headers.get(
      "x-request-id",
    );
  expect([await idFor(200), await idFor(800)]).toEqual(["r".repeat(200), expect.stringMatching(/^[\da-f-]{36}$/)]);
});

test("a socket takes a message of 8 MB, and is closed as too big at four times that", async () => {
  const socket = new WebSocket(`${app.parlor.url.replace("http", "ws")}/api/v1/ws`, {
    headers: { authorization: `Bearer ${app.api.key}` },
  });
  await once(socket, "open");
  const start = { type: "start", input: { prompt: "Hi" } };
  socket.send(padded(start, 8e6));
  expect(JSON.parse((await once(socket, "message"))[0]).type).toBe("status");
  socket.send(padded(start, 32e6));
  expect((await once(socket, "close"))[0]).toBe(1009);
});

test.each([
  [
    "size",
    5e6,
    (n) =>
      ({ send }) =>
        send(text(n), 200, { "content-type": "text/plain" }),
  ],
  [
    "redirects",
    5,
    (n) =>
      ({ send }) =>
        n-- > 0 ? send("", 302, { location: "/again" }) : send("Here"),
  ],
])(
  "an answer to an HTTP tool, by its %s: %d is taken, and four times that is refused with its limit",
  async (name, limit, answer) => {
    await app.api.ok("POST", "/http-tools", { name, description: "Asks.", url: service.url });
    const run = (n) => {
      service.handle = answer(n);
      return app.api.ok("POST", `/tools/${name}/run`, { arguments: {} });
    };
    expect([(await run(limit)).error, (await run(limit * 4)).error]).toEqual([
      undefined,
      expect.stringMatching(naming(limit)),
    ]);
  },
);

test("a tool's result is taken just under 10 million characters, and refused with that limit at four times as many", async () => {
  const run = (length) => app.api.ok("POST", "/tools/long/run", { arguments: { length } });
  expect([(await run(9_999_900)).result.length, (await run(40e6)).error]).toEqual([
    9_999_900,
    expect.stringMatching(naming(10e6)),
  ]);
});

// The provider that never ends its text, in peers.test.ts, goes past this.
test("a reply of 2,000,000 characters is kept whole", async () => {
  answerGo((exchange) => exchange.say(...many(200, () => text(10_000))).finish());
  const { content, finishReason } = await app.api.ok("POST", "/generate", { prompt: "Go" });
  expect([content.length, finishReason]).toEqual([2e6, "stop"]);
});

// The providers that never end their tool calls, in peers.test.ts, go past this.
test("tool calls of just under 48 MB are handed over whole", async () => {
  const piece = text(1e6);
  answerGo((exchange) => {
    exchange.callTool(0, "a", "save", '{"text":"');
    for (let sent = 0; sent < 48; sent++)
      exchange.delta({ tool_calls: [{ index: 0, function: { arguments: piece } }] });
    exchange.delta({ tool_calls: [{ index: 0, function: { arguments: '"}' } }] }).finish("tool_calls");
  });
  const tools = [{ name: "save", parameters: { type: "object" } }];
  const { toolCalls } = await app.api.ok("POST", "/generate", { prompt: "Go", tools });
  expect(toolCalls.map((call) => call.arguments.text.length)).toEqual([48e6]);
});
