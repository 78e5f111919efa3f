import { expect } from "@playwright/test";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { block, COMPONENT, PAGE } from "@/testing/fixtures/made-things";
import { test } from "@/testing/harness/browser-test";
import { downloaded, paneOf, previewIn, replyWith } from "@/testing/harness/previews";

const TEXT = "# Trip\n\nBy train.\n\nIn May.";
const edits = (name, find, replace) => calls(["edit_document", { name, edits: [{ find, replace }] }]);
const lastQuestion = ({ provider }) =>
  provider.requests.at(-1).body.messages.findLast(({ role }) => role === "user").content;
const showTab = (page, name) => paneOf(page).getByRole("radio", { name }).check();
const editorOf = (page) => paneOf(page).getByRole("textbox", { name: /^Text of/ });

async function writeText(chat, app) {
  app.provider.next(calls(["write_document", { name: "trip.md", content: TEXT }]), says("Written."));
  await chat.send("Plan a trip");
  await expect(chat.answer.last()).toHaveText("Written.");
  await chat.finished();
}

async function typeAtEnd(page, text) {
  await showTab(page, "Edit");
  await editorOf(page).press("ControlOrMeta+End");
  await editorOf(page).pressSequentially(text);
}

test("a page runs beside the chat with Tailwind, follows the model's edit, and shows what changed @main", async ({
  app,
  chat,
}) => {
  const { page } = chat;
  await replyWith(chat, app.provider, block("html", PAGE));
  await chat.button("Preview").click();
  const frame = previewIn(page);
  await expect(frame.getByRole("heading")).toHaveCSS("color", "rgb(10, 107, 88)");
  await frame.getByRole("button").press("Enter");
  await expect(frame.getByRole("button")).toHaveText("1");
  await expect(chat.button("Allow")).toBeHidden();

  app.provider.next(edits("Counter.html", "Apples", "Pears"), says("Changed."));
  await chat.send("Pears, please");
  await expect(frame.getByRole("heading")).toHaveText("Pears");
  await expect(paneOf(page)).toContainText("Version 2 of 2");
  await showTab(page, "Changes");
  await expect(paneOf(page).locator(".cm-deletedChunk")).toContainText("Apples");
  await expect(paneOf(page).locator(".cm-changedLine")).toContainText("Pears");

  await showTab(page, "Preview");
  await chat.button("Earlier version of the document").click();
  await expect(frame.getByRole("heading")).toHaveText("Apples");
  await chat.button("Go back to this one").click();
  await expect(paneOf(page)).toContainText("Version 3 of 3, yours");
  await expect(frame.getByRole("heading")).toHaveText("Apples");
});

test("React runs offline, as a component or in a page that names a CDN", async ({ app, chat }) => {
  const frame = previewIn(chat.page);
  await replyWith(chat, app.provider, block("tsx", COMPONENT));
  await chat.button("Preview").click();
  await frame.getByRole("button").click();
  await expect(frame.getByRole("button")).toHaveText("2 likes");
  await expect(frame.getByRole("button")).toHaveCSS("color", "rgb(255, 255, 255)");
  await expect(frame.locator(".recharts-bar-rectangle path")).toBeVisible();

  const scripts = [
    "react@18/umd/react.development.js",
    "react-dom@18/umd/react-dom.development.js",
    "@babel/standalone/babel.min.js",
  ];
  const html = `${scripts.map((path) => `<script src="https://cdn.invalid/${path}"></script>`).join("")}
<script type="text/babel">const { useState } = React; const App = () => <h1>{useState("Hi")[0]}</h1>; ReactDOM.render(<App />, root)</script><div id="root"></div>`;
  await (await replyWith(chat, app.provider, block("html", html))).getByRole("button", { name: "Preview" }).click();
  await expect(frame.getByRole("heading")).toHaveText("Hi");
  await expect(chat.button("Allow")).toBeHidden();
});

test("the errors of a running page can be sent to the model, whose whole block is the next version", async ({
  app,
  chat,
}) => {
  const component = (body) =>
    block("jsx", `export default function Greeting({ name = "Ana" }) {\n  return <h1>Good morning, ${body}</h1>;\n}`);
  await replyWith(chat, app.provider, component("{nam}"));
  await chat.button("Preview").click();
  await expect(paneOf(chat.page)).toContainText("ReferenceError: nam is not defined");
  app.provider.next(says(component("{name}")));
  await chat.button("Send to the model").click();
  await expect(previewIn(chat.page).getByRole("heading")).toHaveText("Good morning, Ana");
  expect(lastQuestion(app)).toMatch(/component.jsx has these errors[^]*nam is not defined/);
  await expect(paneOf(chat.page)).not.toContainText("ReferenceError");
});

test("an edit by hand is saved on the way to the next message, and downloads", async ({ app, chat }) => {
  const { page } = chat;
  await writeText(chat, app);
  await expect(paneOf(page).getByRole("heading", { name: "Trip", exact: true })).toBeVisible();
  await typeAtEnd(page, " With Bo.");
  app.provider.next(says("Bo comes too."));
  await chat.send("What changed?");
  await expect(chat.replies).toHaveCount(2);
  await chat.finished();
  expect(lastQuestion(app)).toMatch(/by hand[^]*In May\. With Bo\.[^]*What changed\?/);
  const { name, bytes } = await downloaded(chat.button("Download the document"));
  expect([name, String(bytes)]).toEqual(["trip.md", `${TEXT} With Bo.`]);
  await page.reload();
  await chat.button("You edited trip.md").click();
  await expect(paneOf(page)).toContainText("Version 2 of 2, yours");
});

test("what is typed while the model edits, or before a reload, is not lost", async ({ app, chat }) => {
  const { page } = chat;
  await writeText(chat, app);
  const exchange = await chat.ask(app.provider, "By boat");
  await typeAtEnd(page, " With Bo.");
  app.provider.next(says("Changed."));
  edits("trip.md", "train", "boat")(exchange);
  await expect(paneOf(page)).toContainText("The document has changed meanwhile.");
  await expect(editorOf(page)).toContainText("With Bo.");

  await page.route("**/documents/*", (route) =>
    route.request().method() === "PUT" ? route.abort() : route.continue(),
  );
  await chat.button("Save").click();
  await expect(paneOf(page).getByRole("alert")).toContainText("cannot be reached");
  page.once("dialog", (dialog) => dialog.accept());
  await page.reload();
  await page.unrouteAll();
  await chat.button("Open trip.md").last().click();
  await editorOf(page).press("ControlOrMeta+s");
  await expect(editorOf(page)).toContainText(/By boat\..*With Bo\./);
  await expect(paneOf(page)).toContainText("Your edit was joined");
});

test("a selection in the text or in the editor can be changed", async ({ app, chat }) => {
  const { page } = chat;
  await writeText(chat, app);
  await paneOf(page).getByText("By train.").click({ clickCount: 3 });
  app.provider.next(edits("trip.md", "train", "boat"), says("Changed."));
  const wish = page.getByRole("textbox", { name: "Change this selection" });
  await wish.fill("Go by sea");
  await wish.press("Enter");
  await expect(paneOf(page).getByText("By boat.")).toBeVisible();
  expect(lastQuestion(app)).toMatch(/^In trip.md, change only .*: Go by sea\s+```\nBy train\./);
  await showTab(page, "Edit");
  await editorOf(page).press("Shift+End");
  await expect(paneOf(page).locator("q")).toHaveText("# Trip");
});

test("on a phone the pane is a sheet that opens on a tap, and saves when it closes", async ({ app, chat }) => {
  const { page } = chat;
  await page.setViewportSize({ width: 390, height: 780 });
  await writeText(chat, app);
  await expect(paneOf(page)).toHaveCount(0);
  await chat.button("Open trip.md").click();
  await expect(page.getByRole("dialog", { name: "Document" })).toBeVisible();
  await typeAtEnd(page, "!");
  await chat.button("Close the document").click();
  await expect(chat.button("You edited trip.md")).toBeVisible();
});

test("a temporary chat has documents too, and stores none", async ({ app, chat }) => {
  const { page } = chat;
  await chat.open(`${app.parlor.url}/temporary`);
  await writeText(chat, app);
  await typeAtEnd(page, " With Bo.");
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain("Bo.");
  app.provider.next(edits("trip.md", "Bo", "Cy"), says("Changed."));
  await chat.send("Cy comes instead");
  await expect(editorOf(page)).toContainText("With Cy.");
  expect(lastQuestion(app)).toContain("With Bo.");
  expect((await app.api.ok("GET", "/conversations")).items).toEqual([]);
});

test("a page gets the stylesheet and script that are written beside it, and names one that is missing", async ({
  app,
  chat,
}) => {
  const html =
    '<link rel="stylesheet" href="./style.css"><h1>Hi</h1><script src="script.js"></script><script src="gone.js"></script>';
  const files = {
    "index.html": html,
    "style.css": "h1 { color: red }",
    "script.js": 'document.querySelector("h1").append("!")',
  };
  app.provider.next(
    calls(...Object.entries(files).map(([name, content]) => ["write_document", { name, content }])),
    says("Written."),
  );
  await chat.send("A page");
  const heading = previewIn(chat.page).getByRole("heading");
  await expect(heading).toHaveText("Hi!");
  await expect(paneOf(chat.page)).toContainText("The page needs gone.js");
  await chat.finished();
  app.provider.next(edits("style.css", "red", "blue"), says("Changed."));
  await chat.send("Blue");
  await expect(heading).toHaveCSS("color", "rgb(0, 0, 255)");
  await chat.button("Use the whole width").click();
  await expect(chat.composer).toBeHidden();
});

test("Tailwind 3's habits hold, and what a preview cannot do is said", async ({ app, chat }) => {
  const html = `<script src="https://cdn.tailwindcss.com"></script><style>* { padding: 0 }</style>
<button class="p-8 bg-black bg-opacity-50" onclick="confirm('Sure?')">Clear</button><a href="contact.html">Contact</a>`;
  await replyWith(chat, app.provider, block("html", html));
  await chat.button("Preview").click();
  const button = previewIn(chat.page).getByRole("button");
  await expect(button).toHaveCSS("padding-top", "32px");
  await expect(button).toHaveCSS("background-color", /0\.5\)$/);
  await button.click();
  await expect(paneOf(chat.page)).toContainText("The page asked “Sure?”");
  await previewIn(chat.page).getByRole("link").click();
  await expect(paneOf(chat.page)).toContainText("can’t follow links");
});

test("the page says so while a long document is being written", async ({ app, chat }) => {
  const exchange = await chat.ask(app.provider, "An essay");
  const json = JSON.stringify({ name: "essay.md", content: "Word after word. ".repeat(40) });
  for (const piece of json.match(/.{1,5}/g)) exchange.callTool(0, "c1", "write_document", piece);
  await expect(chat.replies.getByRole("status")).toContainText("Writing something long");
  app.provider.next(says("Written."));
  exchange.finish("tool_calls");
  await expect(paneOf(chat.page)).toContainText("Word after word.");
  await expect(chat.replies.getByText("Writing something long")).toBeHidden();
});
