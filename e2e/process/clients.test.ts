import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { EventSource } from "eventsource";
import { createClient } from "parlor/client";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Program, temporaryFolder } from "@/testing/harness/programs";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();

// Clients go through this, so that their connections can be cut.
const sockets = new Set();
const line = createServer((near) => {
  const far = connect(Number(app.parlor.settings.PORT), "127.0.0.1");
  for (const socket of [near, far]) sockets.add(socket.on("error", () => undefined));
  near.pipe(far).pipe(near);
});
const cut = () => sockets.forEach((socket) => socket.destroy());
const lineUrl = () => `http://127.0.0.1:${line.address().port}`;
beforeAll(() => once(line.listen(0, "127.0.0.1"), "listening"));
afterAll(() => (cut(), void line.close()));

test("a standard EventSource reconnects, misses nothing, and stops after the end", async () => {
  const held = app.provider.hold();
  const conversationId = await app.api.newConversation("Cut");
  const runId = await (await app.api.stream({ prompt: "Go", conversationId })).runId();
  const source = new EventSource(`${lineUrl()}/api/v1/runs/${runId}/events`, {
    fetch: (url, init) => fetch(url, { ...init, headers: { ...init.headers, authorization: `Bearer ${app.api.key}` } }),
  });
  let text = "";
  let endings = 0;
  source.addEventListener("chunk", ({ data }) => (text += JSON.parse(data).content));
  source.addEventListener("done", () => endings++);
  const exchange = (await held).say("Before ");
  await expect.poll(() => text).toBe("Before ");
  cut();
  exchange.say("and ", "after").finish();
  await expect.poll(() => source.readyState).toBe(EventSource.CLOSED);
  expect([text, endings]).toEqual(["Before and after", 1]);
});

test("parlor/client resumes a stream, in whole words", async () => {
  const held = app.provider.hold();
  const chunks = [];
  void held.then((exchange) => exchange.say("Won", "derful wo"));
  for await (const event of createClient({ baseUrl: lineUrl(), apiKey: app.api.key }).stream({
    prompt: "Go",
    wholeWords: true,
  })) {
    if (event.type !== "chunk" || chunks.push(event.content) > 1) continue;
    cut();
    (await (await held).drip(["rds don", "'t br", "eak"], 400)).finish();
  }
  expect([chunks[0], chunks.join(""), app.provider.requests.length]).toEqual([
    "Wonderful ",
    "Wonderful words don't break",
    1,
  ]);
});

test("parlor/client waits for a task, and rejects with the server's errors", async () => {
  const parlor = createClient({ baseUrl: app.parlor.url, apiKey: app.api.key });
  const submit = async () =>
    (await parlor.POST("/api/v1/tasks", { body: { type: "generate", input: { prompt: "Hi" } } })).data.taskId;
  const seen = [];
  expect(
    (await parlor.waitForTask(await submit(), { onProgress: ({ status }) => seen.push(status) })).result.content,
  ).toBe("You said: Hi");
  expect(seen.at(-1)).toBe("completed");
  app.provider.next((exchange) => exchange.answer(401, {}));
  await expect(parlor.waitForTask(await submit())).rejects.toMatchObject({ code: "GENERATION_FAILED" });
  await expect(parlor.follow("none").next()).rejects.toMatchObject({ code: "NOT_FOUND", status: 404 });
});

test("every example of the quick start runs, and the client's types hold it to the API", async () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(process.cwd(), join(folder, "node_modules/parlor"));
  for (const name of ["openai", "@types"])
    symlinkSync(join(process.cwd(), "node_modules", name), join(folder, "node_modules", name));
  writeFileSync(
    join(folder, "parlor"),
    `#!/bin/sh\nexec ${app.parlor.command.map((word) => `'${word}'`).join(" ")} "$@"\n`,
    { mode: 0o755 },
  );
  const page = readFileSync("docs/quick-start.md", "utf8").replaceAll("http://127.0.0.1:3000", app.parlor.url);
  const blocks = (language) =>
    [...page.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g"))].map(([, code]) => code);
  const env = { ...app.parlor.settings, PATH: `${folder}:${process.env.PATH}`, PARLOR_KEY: app.api.key };
  const run = (...command) => new Program(command[0], command.slice(1), { cwd: folder, env });

  const printed = await run("bash", "-e", "-c", blocks("sh").join("\n")).output();
  expect(printed).toMatch(
    /"content":"You said: Why is the sky blue\?"[^]*event: done[^]*"result":.*You said: Write a long[^]*You said: Translate/,
  );
  const programs = blocks("ts").map(
    (code, index) => (writeFileSync(join(folder, `${index}.mts`), code), `${index}.mts`),
  );
  expect(await Promise.all(programs.map((name) => run(process.execPath, name).output()))).toEqual([
    "You said: Tell me a story.\nYou said: Write a long essay.",
    "You said: Where is my order?",
  ]);
  writeFileSync(join(folder, "wrong.mts"), blocks("ts")[0].replace('prompt: "Tell', 'promt: "Tell'));
  const flags = "--noEmit --strict --skipLibCheck --module nodenext --types node".split(" ");
  const { stdout } = await run(
    process.execPath,
    join(process.cwd(), "node_modules/@typescript/native/bin/tsc"),
    ...flags,
    programs[0],
    "wrong.mts",
  ).result();
  expect(stdout).toMatch(/^wrong\.mts.*'promt'.*\n$/);
});

test("parlor ask works in a pipe, with or without a server", async () => {
  const ask = (input, ...args) => {
    const { settings, command } = app.parlor;
    const program = new Program(command[0], [command[1], "ask", ...args], {
      env: settings,
      stdio: "pipe",
      cwd: settings.PARLOR_DATA_DIR,
    });
    program.child.stdin.end(input);
    return program;
  };
  await app.parlor.server.stop();
  const held = app.provider.hold();
  const streaming = ask(Buffer.from("\uFEFFGrüße\r\n", "utf16le"), "--model", "openai/beta", "Say", "it");
  const exchange = (await held).delta({ reasoning_content: "Hm" }).say("First");
  await streaming.printed(/First/);
  exchange.say(" second").finish();
  expect([await streaming.result(), exchange.body.model, exchange.transcript]).toEqual([
    { code: 0, stdout: "First second\n", stderr: "" },
    "beta",
    ["user: Say it\n\nGrüße"],
  ]);

  await app.parlor.start();
  app.provider.next((each) => each.answer(401, {}));
  expect(await ask("Hi").result()).toEqual({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/^[^\n{]*key[^\n]*\n$/),
  });
  expect(await ask("").result()).toMatchObject({ code: 1, stderr: expect.stringMatching(/Give a prompt/) });

  const endless = app.provider.hold();
  const cutShort = ask("Go on");
  cutShort.child.stdout.destroy();
  const unread = await endless;
  while (!unread.closed) await unread.drip(["more "], 20);
  expect([await cutShort.exited, cutShort.stderr]).toEqual([0, ""]);
});

test("the server goes on when nobody reads its log any more", async () => {
  await app.isolate();
  const { child } = app.parlor.server;
  for (const output of [child.stdout, child.stderr]) output.destroy();
  app.provider.next((exchange) => exchange.answer(401, {}));
  expect([
    (await app.api.call("POST", "/generate", { prompt: "Hi" })).status,
    (await app.api.call("GET", "/api/health")).status,
  ]).toEqual([502, 200]);
});
