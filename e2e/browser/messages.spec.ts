import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { says } from "@/testing/fakes/tool-scripts";
import { retype, test } from "@/testing/harness/browser-test";
import { readClipboard, selectAllOf } from "@/testing/harness/clipboard";

async function answerWith(chat, app, text) {
  app.provider.next(says(text));
  await chat.send("Go");
  await chat.finished();
  await chat.page.waitForURL(/\/c\//);
}

async function choose(chat, item) {
  await chat.button("More").last().click();
  await chat.page.getByRole("menuitem", { name: item, exact: true }).click();
}

test("a selection is quoted with its formula as LaTeX, and copied so too @main", async ({ chat, app }) => {
  await answerWith(chat, app, "First.\n\nThe area is $\\frac{a^2}{4}$ in all.");
  await expect(chat.answer.locator("math")).toBeAttached();
  const sentence = chat.answer.locator("p").last();
  await selectAllOf(sentence);
  await chat.page.keyboard.press("ControlOrMeta+c");
  expect((await readClipboard(chat.page)).text).toBe("The area is $\\frac{a^2}{4}$ in all.");

  await selectAllOf(sentence);
  await chat.button("Quote").click();
  await chat.page.keyboard.type("Why?");
  await expect(chat.composer).toHaveValue("> The area is $\\frac{a^2}{4}$ in all.\n\nWhy?");
  await chat.composer.press("Enter");
  await expect(chat.questions.last().locator("blockquote")).toContainText("The area is");
});

test("a selection is remembered with no model's help, and that is undone", async ({ chat, app }) => {
  await chat.send("I live in Oslo");
  await chat.finished();
  await selectAllOf(chat.questions.locator(".plain-text"));
  await chat.button("Remember").click();
  await expect(chat.page.getByText("Saved to memory")).toBeVisible();
  expect((await app.api.ok("GET", "/facts")).items).toMatchObject([{ text: "I live in Oslo" }]);
  await chat.button("Undo").click();
  await expect.poll(async () => (await app.api.ok("GET", "/facts")).items).toEqual([]);
});

test("an edited reply is a new version, and is what the model is sent next @main", async ({ chat, app }) => {
  await answerWith(chat, app, "It is blue.");
  await choose(chat, "Edit this reply");
  await retype(chat.page.getByLabel("Edited text"), "It is **green**.");
  await chat.button("Save as new version").click();
  await expect(chat.answer.locator("strong")).toHaveText("green");
  await expect(chat.replies).toContainText(/2 \/ 2.*Edited by you/);
  await chat.send("Sure?");
  await expect(chat.answer).toHaveText("You said: Sure?");
  expect(app.provider.requests[1].transcript[1]).toBe("assistant: It is **green**.");
  await chat.finished();
  await chat.button("Previous version").click();
  await expect(chat.answer).toHaveText("It is blue.");
});

test("code in one's own message shows as code, and everything else as it was typed @main", async ({ chat }) => {
  await chat.send("Is **2*3** in `a<b`?\n```js\nif (n < 4) run();\n```\n# Thanks");
  await expect(chat.questions.locator("pre .token-keyword").first()).toHaveText("if");
  await expect(chat.questions.locator("code")).toHaveText(["a<b", "if (n < 4) run();"]);
  await expect(chat.questions.locator(".plain-text")).toHaveText(["Is **2*3** in a<b?", "# Thanks"]);
});

test("Copy gives Markdown and rich text, and a table goes into a spreadsheet without formulas @main", async ({
  chat,
  app,
}) => {
  const source = '**Stock**\n\n| Item | Change |\n|---|---|\n| =1+1 | -3 |\n| Nuts, "big" | 007 |';
  await answerWith(chat, app, source);
  await chat.replies.getByRole("button", { name: "Copy", exact: true }).click();
  await expect(chat.button("Copied")).toBeVisible();
  const whole = await readClipboard(chat.page);
  expect(whole.text).toBe(source);
  expect(whole.html).toMatch(/<strong>Stock<\/strong>[^]*<table>/);
  expect(whole.html).not.toContain("<button");

  await chat.button("Copy the table").click();
  await expect(chat.button("Copy the table")).toHaveAttribute("data-copied");
  const table = await readClipboard(chat.page);
  expect(table.text.split(/\r?\n/)).toEqual(["Item\tChange", "'=1+1\t-3", '"Nuts, ""big"""\t"\t007"']);
  expect(table.html).toContain("<td>-3</td>");
});

test("a table downloads as CSV", async ({ chat, app }) => {
  await answerWith(chat, app, "| 城市 | Note |\n|---|---|\n| 北京 | a, b<br>c |");
  const download = chat.page.waitForEvent("download");
  await chat.button("Download the table as CSV").click();
  expect(readFileSync(await (await download).path(), "utf8")).toBe('\ufeff城市,Note\r\n北京,"a, b\nc"\r\n');
});

test("a long code block's button stays in view @main", async ({ chat, app }) => {
  await answerWith(chat, app, `\`\`\`\n${"line\n".repeat(200)}\`\`\``);
  await chat.scroller.evaluate((view) => view.scrollTo(0, view.scrollHeight / 2));
  await expect(chat.button("Copy code")).toBeInViewport({ ratio: 1 });
});

test("bare LaTeX and chemistry are typeset, and a Chinese table scrolls on a phone @main", async ({ chat, app }) => {
  await chat.page.setViewportSize({ width: 360, height: 800 });
  const row = (cell) => `|${` ${cell} |`.repeat(5)}`;
  const formulas =
    "\\begin{align}\na &= b \\\\\nc &= d\n\\end{align}\n\n\\boxed{x = 3} and $\\ce{CH4 + 2O2 -> CO2 + 2H2O}$";
  await answerWith(chat, app, [formulas, "", row("产品名称"), row("---"), row("适合长途旅行的轻便背包")].join("\n"));
  await expect(chat.answer.locator(".formula math")).toHaveCount(3);
  await expect(chat.answer.locator(".unreadable")).toHaveCount(0);
  expect((await chat.answer.locator("td").first().boundingBox()).width).toBeGreaterThan(120);
  expect(
    await chat.answer.locator(".table-scroll").evaluate((box) => box.scrollWidth / box.clientWidth),
  ).toBeGreaterThan(1.5);
});

test("a thumb stays through a reload, and Usage sums it by model @main", async ({ chat, app }) => {
  const { page } = chat;
  await answerWith(chat, app, "Fine.");
  await chat.button("Bad reply").click();
  await expect(chat.button("Bad reply")).toHaveAttribute("aria-pressed", "true");
  await chat.button("Good reply").click();
  await expect(chat.button("Bad reply")).toHaveAttribute("aria-pressed", "false");
  await page.reload();
  await expect(chat.button("Good reply")).toHaveAttribute("aria-pressed", "true");
  await page.goto(`${app.parlor.url}/settings?tab=usage`);
  await expect(page.getByRole("table")).toBeVisible();
  await page.getByLabel("By", { exact: true }).selectOption("Model");
  await expect(page.getByRole("columnheader")).toContainText(["Cost", "Thumbs up", "Thumbs down"]);
  await expect(page.getByRole("row", { name: /^alpha/ }).getByRole("cell")).toContainText(["unknown", /^1$/, /^0$/]);
});

test("a search hit unfolds its message, scrolls to the word and marks it @main", async ({ chat, app }) => {
  const { page } = chat;
  const filler = "Nothing here.\n".repeat(150);
  const conversationId = await app.api.newConversation("Long");
  app.provider.next(says(`\`\`\`js\n${"let a;\n".repeat(150)}const wombat = 1;\n\`\`\`\n${filler}`));
  await app.api.ok("POST", "/generate", { conversationId, prompt: `${filler}The Quokkas sleep.\n${filler}` });
  for (const [typed, marked] of [
    ["quokka", /^Quokka/],
    ["wombat", "wombat"],
  ]) {
    await page.keyboard.press("ControlOrMeta+k");
    await page.keyboard.type(typed);
    // On a slow machine, the hits of the first few letters show meanwhile.
    await page.getByRole("option").locator("mark", { hasText: typed }).click();
    await expect(chat.scroller.locator("mark")).toHaveText(marked);
    await expect(chat.scroller.locator("mark")).toBeInViewport();
  }
  await expect(chat.answer.locator(".token-keyword").first()).toBeAttached();
  await expect(chat.answer.locator("mark")).toHaveText("wombat");
});

test("the top bar and the tab name the chat, also after going there from another @main", async ({ chat, app }) => {
  const { page } = chat;
  await app.api.newConversation("Other chat");
  await answerWith(chat, app, "Yes.");
  await expect(page).toHaveTitle("A scripted title · Parlor");
  await page.getByRole("heading", { level: 1 }).getByRole("button").click();
  await retype(page.getByLabel("Title", { exact: true }), "Bread");
  await page.keyboard.press("Enter");
  await expect(page).toHaveTitle("Bread · Parlor");
  await chat.sidebar.getByRole("link", { name: "Other chat" }).click();
  await expect(page.getByRole("heading", { level: 1 }).first()).toHaveText("Other chat");
  await expect(page).toHaveTitle("Other chat · Parlor");
  await chat.sidebar.getByRole("link", { name: "New chat" }).click();
  await expect(page).toHaveTitle("Parlor");
});

test("a temporary chat edits, retries and steps through versions, with a persona @main", async ({ chat, app }) => {
  await chat.open(`${app.parlor.url}/temporary`);
  await chat.add("Persona", "Code review");
  await chat.send("One");
  await chat.finished();
  app.provider.next(says("Again"));
  await chat.button("Retry").click();
  await expect(chat.answer).toHaveText("Again");
  await chat.finished();
  await chat.composer.press("ArrowUp");
  await retype(chat.page.getByLabel("Edited text"), "Two");
  await chat.button("Send as new version").click();
  await expect(chat.answer).toHaveText("You said: Two");
  expect(app.provider.requests[2].transcript).toEqual([expect.stringContaining("You review code"), "user: Two"]);
  await chat.finished();
  await chat.button("Previous version").click();
  await expect(chat.answer).toHaveText("Again");
  expect((await app.api.ok("GET", "/conversations")).items).toEqual([]);
  expect(await chat.page.evaluate(() => JSON.stringify([sessionStorage, localStorage]))).not.toMatch(/One|Two/);
});

test("a quotation keeps the numbers of a list and the fence of code @main", async ({ chat, app }) => {
  await answerWith(chat, app, "1. First\n2. Second\n   - sub\n\n```py\nif x:\n    y()\n```");
  await selectAllOf(chat.answer);
  await chat.button("Quote").click();
  await expect(chat.composer).toHaveValue(
    /^> 1\. First\n> 2\. Second\n> {4}- sub\n[^]*> ```\n> if x:\n> {5}y\(\)\n> ```\n\n$/,
  );
  await chat.composer.press("Enter");
  await expect(chat.questions.last().locator("blockquote pre")).toContainText("if x:");
});

test("equations are numbered on through a reply", async ({ chat, app }) => {
  await answerWith(chat, app, "\\begin{align}a&=1\\\\b&=2\\end{align}\n\nSo\n\n\\begin{equation}c=3\\end{equation}");
  const numbers = chat.answer.locator(".eqn-num");
  await expect(numbers).toHaveCount(3);
  // Each number is a CSS counter, which shows one more than it is reset to.
  for (const index of [0, 1, 2]) await expect(numbers.nth(index)).toHaveCSS("counter-reset", `katexEqnNo ${index}`);
});
