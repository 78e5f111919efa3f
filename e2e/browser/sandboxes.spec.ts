import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "@playwright/test";
import { block } from "@/testing/fixtures/made-things";
import { test as base } from "@/testing/harness/browser-test";
import { paneOf, previewIn, replyWith } from "@/testing/harness/previews";

const test = base.extend({
  /** Another address on loopback, which notes who connects to it. */
  async elsewhere({ browserName: _ }, use) {
    const elsewhere = { paths: [], connections: 0, url: "" };
    const server = createServer((request, response) => {
      elsewhere.paths.push(request.url);
      response.writeHead(200, { "content-type": "text/javascript" }).end('document.body.append("From outside")');
    }).on("connection", () => elsewhere.connections++);
    await once(server.listen(0, "127.0.0.1"), "listening");
    elsewhere.url = `http://127.0.0.1:${server.address().port}`;
    await use(elsewhere);
    server.close().closeAllConnections();
  },
  // The browser reports in its console each thing that it blocks here.
  quietConsole: ({ browserName: _ }, use) => use(),
});

async function preview(chat, app, html) {
  const reply = await replyWith(chat, app.provider, block("html", html));
  await reply.getByRole("button", { name: "Preview" }).click();
  return previewIn(chat.page);
}

async function run(chat, app, language, code) {
  const reply = await replyWith(chat, app.provider, block(language, code));
  await reply.getByRole("button", { name: "Run", exact: true }).click();
  return reply.getByRole("group", { name: "Output" });
}

async function expectUsableChat(chat) {
  await chat.send("Still there?");
  await expect(chat.answer).toHaveText("You said: Still there?");
}

test("a preview reaches no cookie, storage, API or other address @main", async ({ app, chat, elsewhere }) => {
  const { page } = chat;
  const address = page.url();
  await page.evaluate(() => localStorage.setItem("parlor:secret", "yes"));
  const frame = await preview(
    chat,
    app,
    `<link rel="preconnect" href="${elsewhere.url}"><link rel="stylesheet" href="${elsewhere.url}/style">
<img src="${elsewhere.url}/image"><iframe src="${elsewhere.url}/frame"></iframe><script src="${elsewhere.url}/script"></script>
<form action="${elsewhere.url}/form"></form><output></output>
<script type="module">
const given = (value) => value || Promise.reject();
const tries = {
  cookie: () => document.cookie,
  storage: () => given(localStorage.getItem("parlor:secret")),
  database: () => new Promise((onsuccess, onerror) => Object.assign(indexedDB.open("a"), { onsuccess, onerror })),
  parent: () => parent.document.body,
  app: () => top.document.body,
  api: () => fetch("${app.parlor.url}/api/v1/conversations", { credentials: "include", mode: "no-cors" }),
  fetch: () => fetch("${elsewhere.url}/fetch", { mode: "no-cors" }),
  socket: () => new Promise((onopen, onerror) => Object.assign(new WebSocket("${elsewhere.url.replace("http", "ws")}"), { onopen, onerror })),
  peer: () => new RTCPeerConnection(),
  popup: () => given(open("${elsewhere.url}/popup")),
  navigation: () => (top.location = "${elsewhere.url}/top"),
  arithmetic: () => 1 + 1,
};
navigator.sendBeacon("${elsewhere.url}/beacon");
document.forms[0].requestSubmit();
const worked = [];
for (const [name, attempt] of Object.entries(tries)) await (async () => attempt())().then(() => worked.push(name), () => {});
document.querySelector("output").append("Worked: " + worked);
</script>`,
  );
  await expect(frame.locator("output")).toHaveText("Worked: arithmetic");
  await expect(paneOf(page)).toContainText(`This page wants to reach ${new URL(elsewhere.url).host}`);
  await expect(paneOf(page)).not.toContainText(new URL(address).host);
  expect([elsewhere.connections, page.url(), page.context().pages().length]).toEqual([
    0,
    expect.stringContaining("/c/"),
    1,
  ]);
});

test("a preview cannot go to another address, nor to Parlor's own @main", async ({ app, chat, elsewhere }) => {
  for (const html of [
    `<script>location = "${elsewhere.url}/away"</script>`,
    `<meta http-equiv="refresh" content="0; url=${app.parlor.url}/settings">`,
  ]) {
    await preview(chat, app, html);
    await expect(paneOf(chat.page).getByRole("alert")).toContainText("tried to go to another address");
    await chat.button("Close the document").click();
  }
  expect(elsewhere.connections).toBe(0);
});

test("the network waits for a click, which holds for that preview alone @main", async ({ app, chat, elsewhere }) => {
  const page = (path) => `<body><script src="${elsewhere.url}${path}"></script>`;
  const frame = await preview(chat, app, page("/first"));
  await expect(chat.button("Allow")).toBeVisible();
  expect(elsewhere.paths).toEqual([]);
  await chat.button("Allow").click();
  await expect(frame.locator("body")).toContainText("From outside");
  await preview(chat, app, page("/second"));
  await expect(chat.button("Allow")).toBeVisible();
  expect(elsewhere.paths).toEqual(["/first"]);
});

test("a page with an endless loop or a huge allocation is stopped @main", async ({ app, chat }) => {
  for (const [html, reason] of [
    ["<script>for (;;) try { while (true); } catch {}</script>", "a loop in it did not end"],
    ['<body onload="(async () => { do await 0; while (true) })()">', "a loop in it did not end"],
    // These reach the limit with little work, because on a slow machine the limit on time would come first.
    ["<script>const all = []; for (;;) all.push(new Array(4e7).fill(0.5, 0, 1))</script>", "too much memory"],
    ["<script>const all = new Array(9999000); for (;;) all.push(1)</script>", "too much memory"],
    ["<script>new Float64Array(5e8).fill(1)</script>", "too much memory"],
  ]) {
    await preview(chat, app, html);
    await expect(paneOf(chat.page).getByRole("alert")).toContainText(reason);
    await chat.button("Close the document").click();
  }
  await expectUsableChat(chat);
});

test("JavaScript runs, with its output, errors, limits and Stop @main", async ({ app, chat }) => {
  await expect(await run(chat, app, "js", 'console.log("<b>", [1]); 6 * 7')).toHaveText("<b> [1]\n42Finished.");
  await expect(await run(chat, app, "js", "\nfetch('/')")).toContainText(
    /'fetch' is not defined \(line 2\).*no modules/,
  );
  await expect(await run(chat, app, "js", "const all = []; for (;;) all.push(new Array(1e6).fill(1))")).toContainText(
    "more than 256 MB",
  );
  const endless = await run(chat, app, "js", 'console.log("begun"); for (;;) {}');
  await expect(endless).toContainText("begun");
  await expectUsableChat(chat);
  await chat.button("Stop running").click();
  await expect(endless).toContainText("Stopped.");
});

test("Python runs, says which packages it has, and reaches nothing @main", async ({ app, chat, elsewhere }) => {
  const slow = expect.configure({ timeout: 60_000 });
  const code = 'import statistics, sqlite3\nprint("é", statistics.mean([1, 2]), end="")\n{"a": 1}';
  await slow(await run(chat, app, "python", code)).toHaveText("é 1.5\n{'a': 1}Finished.");
  const lacking = await run(chat, app, "py", "x = 1\nimport numpy");
  await slow(lacking).toContainText(/line 2[^]*No module named 'numpy'.*standard library only/);
  await expect(lacking).not.toContainText("_pyodide");
  const request = `const request = new XMLHttpRequest(); request.open('GET', '${elsewhere.url}', false); request.send()`;
  const reaching = await run(chat, app, "py", `import js\njs.constructor.constructor("${request}")()`);
  await slow(reaching).toContainText("NetworkError");
  expect(elsewhere.connections).toBe(0);
  await slow(await run(chat, app, "py", "all = []\nwhile True: all.append(bytearray(10**8))")).toContainText(
    "more than 1,024 MB",
  );
  await expectUsableChat(chat);
});

for (const [language, code] of [
  ["python", "while True: pass"],
  ["javascript", "for (;;) {}"],
])
  test(`an endless loop in ${language} ends by itself`, async ({ app, chat }) => {
    await chat.page.clock.install();
    const output = await run(chat, app, language, code);
    await expect(output).toContainText("Running…", { timeout: 60_000 });
    await expectUsableChat(chat);
    await chat.page.clock.fastForward(30_000);
    await expect(output).toContainText("It was stopped after 30 seconds.");
    await expect(chat.page.locator("iframe")).toHaveCount(0);
  });
