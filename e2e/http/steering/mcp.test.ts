import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { EVERYTHING, serveEverything, serveShouter } from "@/testing/fakes/mcp-servers";
import { calls, offeredIn, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { addMember } from "@/testing/harness/people";
import { freePort } from "@/testing/harness/free-port";
import { temporaryFolder } from "@/testing/harness/programs";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const folder = temporaryFolder();
const config = join(folder, "mcp.json");
const pidFile = join(folder, "pids");
// It never answers, ignores SIGTERM and the end of its input, and has a child that does the same.
const STUBBORN = `process.on("SIGTERM", () => {}); setInterval(() => {}, 1000);
  require("fs").appendFileSync(process.argv[1], process.pid + " ");
  if (!process.argv[2]) require("child_process").spawn(process.execPath, [...process.execArgv, process.argv[1], "child"]);`;
writeFileSync(
  config,
  JSON.stringify({
    mcpServers: {
      local: { command: process.execPath, args: [EVERYTHING, "stdio"], env: { GIVEN: "by the file" } },
      stubborn: { command: process.execPath, args: ["-e", STUBBORN, pidFile] },
      missing: { command: join(folder, "no-such-program") },
      wrong: { args: [] },
    },
  }),
);

const service = useService();
const app = useParlor(() => ({ PARLOR_MCP_CONFIG: config, OPENAI_API_KEY: "sk-parlor-own-key" }));
const stateOf = async (name) => (await app.api.ok("GET", "/mcp-servers")).items.find((item) => item.name === name);
const becomes = (name, status) => expect.poll(() => stateOf(name)).toMatchObject({ status });
const run = (name, values = {}) => app.api.ok("POST", `/tools/${name}/run`, { arguments: values });

async function add(name, url, headers) {
  await app.api.ok("POST", "/mcp-servers", { name, url, headers });
  onTestFinished(() => app.api.ok("DELETE", `/mcp-servers/${name}`));
}

async function expectResults(server) {
  expect((await run(`${server}__get-sum`, { a: 2, b: 40 })).result).toMatch(/42/);
  expect((await run(`${server}__get-tiny-image`)).images).toEqual([
    { mediaType: "image/png", data: expect.stringMatching(/^iVBOR/) },
  ]);
  expect((await run(`${server}__get-structured-content`, { location: "Chicago" })).result).toMatchObject({
    temperature: expect.any(Number),
  });
}

test("a server that hangs or cannot start holds up neither the start nor a chat", async () => {
  // The stubborn server counts as connecting only for two minutes after a start.
  await app.parlor.server.stop();
  await app.parlor.start();
  service.hold();
  await add("silent", service.url);
  expect((await app.api.ok("POST", "/generate", { prompt: "Hi", tools: ["calculator"] })).content).toBe("You said: Hi");
  expect(await stateOf("stubborn")).toMatchObject({ status: "connecting", source: "file", url: null });
  await becomes("missing", "error");
  expect([(await stateOf("missing")).error, (await stateOf("wrong")).error]).toEqual([
    expect.stringContaining("ENOENT"),
    expect.stringContaining("a command or a url"),
  ]);
});

test("over stdio, text, image and structured results work, and the server has none of Parlor's settings", async () => {
  await becomes("local", "ready");
  await expectResults("local");
  const { result } = await run("local__get-env");
  expect(JSON.stringify(result)).toContain("by the file");
  expect(JSON.stringify(result)).not.toMatch(/OPENAI|PARLOR_|DATABASE_URL|sk-parlor/);
});

test("an MCP tool asks first, and its image is kept for the user", async () => {
  await becomes("local", "ready");
  app.provider.next(calls(["local__get-tiny-image"]), says("A logo."));
  const stream = await app.api.stream({ prompt: "Show", tools: ["local__*"] });
  await stream.until(({ last }) => last?.type === "approval");
  await app.api.ok("POST", `/runs/${await stream.runId()}/approvals`, { toolCallId: "c1", approved: true });
  expect((await stream.ended).text).toBe("A logo.");
  expect(stream.events.find(({ event }) => event === "tool_result").data.images).toHaveLength(1);
  expect(offeredIn(app.provider.requests[0])).toEqual((await stateOf("local")).tools);
  expect(resultsIn(app.provider.requests[1])).toEqual([expect.stringContaining("An image was shown to the user")]);
});

test.each([
  ["streamableHttp", "mcp", "http"],
  ["sse", "sse", "sse"],
])("over %s the same works, and the server is found again after it was away", async (kind, path, transport) => {
  const port = await freePort();
  let program = await serveEverything(kind, port);
  onTestFinished(() => program.stop("SIGKILL"));
  await add("remote", `http://127.0.0.1:${port}/${path}`);
  await becomes("remote", "ready");
  expect(await stateOf("remote")).toMatchObject({ transport, protocolVersion: expect.stringMatching(/^202[45]/) });
  await expectResults("remote");

  await program.stop("SIGKILL");
  expect(await app.api.ok("POST", "/mcp-servers/remote/test")).toMatchObject({ status: "error", tools: [] });
  const { id } = await app.api.ok("POST", "/conversations", { settings: { tools: ["remote__echo"] } });
  expect((await app.api.ok("POST", "/generate", { conversationId: id, prompt: "Hi" })).warnings).toMatchObject([
    { code: "TOOL_UNAVAILABLE" },
  ]);
  program = await serveEverything(kind, port);
  await becomes("remote", "ready");
  expect((await run("remote__echo", { message: "back" })).result).toMatch(/back/);
});

test.each([
  ["http", /^2026-07-28$/],
  ["ws", /^202/],
])("a server at %s:// gets its headers and speaks the revision %s", async (scheme, revision) => {
  const { host, headers, stop } = await serveShouter();
  onTestFinished(stop);
  await add("loud", `${scheme}://${host}/mcp?key=in-the-query`, { "X-Key": "in-a-header" });
  await becomes("loud", "ready");
  const state = await stateOf("loud");
  expect(state).toMatchObject({ protocolVersion: expect.stringMatching(revision), tools: ["loud__shout"] });
  expect(JSON.stringify(state)).not.toMatch(/in-the-query|in-a-header/);
  expect([await run("loud__shout", { text: "hi" }), await run("loud__shout", { text: "fail" })]).toMatchObject([
    { result: "HI" },
    { error: "FAIL" },
  ]);
  expect(new Set(headers.map((sent) => sent["x-key"]))).toEqual(new Set(["in-a-header"]));
});

test("a server is switched off and on by an admin alone, and none is added as a command", async () => {
  expect(await app.api.ok("PATCH", "/mcp-servers/local", { enabled: false })).toMatchObject({ status: "disabled" });
  expect((await app.api.call("POST", "/tools/local__echo/run", {})).body.message).toMatch(/switched off/);
  await app.api.ok("PATCH", "/mcp-servers/local", { enabled: true });
  await becomes("local", "ready");
  expect((await app.api.call("POST", "/mcp-servers", { name: "a", command: "true" })).status).toBe(400);
  expect((await app.api.call("DELETE", "/mcp-servers/local")).status).toBe(409);
  const member = await addMember(app.parlor, "member@example.com");
  for (const [method, path, body] of [
    ["GET", ""],
    ["POST", "", { name: "a", url: service.url }],
    ["PATCH", "/local", { enabled: false }],
    ["POST", "/local/test"],
    ["DELETE", "/local"],
  ])
    expect((await member.call(method, `/mcp-servers${path}`, body)).status, `${method} ${path}`).toBe(403);
});

function isAlive(pid) {
  try {
    // A process that has ended stays listed until its parent asks, which in a container may be never.
    return process.platform === "linux"
      ? !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"))
      : process.kill(pid, 0);
  } catch {
    return false;
  }
}

test.each(["SIGTERM", "SIGKILL"])("no child, nor a child's child, outlives a %s", async (signal) => {
  const living = () => readFileSync(pidFile, "utf8").trim().split(" ").map(Number).filter(isAlive);
  await expect.poll(living).toHaveLength(2);
  await app.parlor.server.stop(signal);
  await expect.poll(living).toEqual([]);
  await app.parlor.start();
});
