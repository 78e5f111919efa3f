import { expect } from "@playwright/test";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { randomPieces } from "@/testing/fixtures/pieces";
import { test } from "@/testing/harness/browser-test";

async function show(chat, app, text) {
  (await (await chat.ask(app.provider, "Show Box<T> and <your-city>")).drip(randomPieces(text, 1, 7), 4)).finish();
  await chat.finished();
}

test("formulas carry MathML, and code is coloured and copied exactly", async ({ chat, app, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const code = "if (n < 4 && ok) {\n\n\trun(`&amp;`);\n}";
  await show(chat, app, `For $12, take $r^2$ and $\\nonsense{$.\n\\[\n\\frac{k}{2}\n\\]\n\n\`\`\`js\n${code}\n\`\`\``);
  await expect(chat.answer.locator("math")).toHaveCount(2);
  await expect(chat.answer).toContainText("\\nonsense{");
  await expect(chat.answer.locator("pre .token-keyword").first()).toHaveText(/if/);
  await chat.button("Copy code").click();
  expect(await chat.page.evaluate(() => navigator.clipboard.readText())).toBe(code);
  await expect(chat.questions).toHaveText("Show Box<T> and <your-city>");
});

test("a remote image is fetched only after a click", async ({ chat, app }) => {
  const asked = [];
  await chat.page.route(
    "http://parlor.test/**",
    (route) => asked.push(route.request().url()) && route.fulfill({ path: "app/icon.svg" }),
  );
  await show(chat, app, "![A cat](http://parlor.test/cat.svg?chat=secret) and more text after it.");
  expect(asked).toEqual([]);
  await chat.button("Load image: A cat (parlor.test)").click();
  await expect(chat.answer.getByRole("img", { name: "A cat" })).toBeVisible();
  expect(asked).toHaveLength(1);
});

test("each paragraph has its own direction", async ({ chat, app }) => {
  await show(chat, app, "Hello there.\n\nمرحبا بالعالم.\n\n- שלום עולם");
  expect(
    await chat.answer
      .locator("p, li")
      .evaluateAll((blocks) => blocks.map((block) => getComputedStyle(block).direction)),
  ).toEqual(["ltr", "rtl", "rtl"]);
});

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 1280],
  ["light", 360],
  ["dark", 360],
]) {
  test(`${colorScheme} at ${width} px: no serious axe finding, and nothing wider than the screen`, async ({
    chat,
    app,
  }) => {
    const { page } = chat;
    async function check() {
      expect(await seriousFindings(page)).toEqual([]);
      expect(
        await page
          .locator("html, .scroller, .settings, dialog")
          .evaluateAll((boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).length),
      ).toBe(0);
    }
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    await check();
    const wide = "wide".repeat(60);
    const exchange = await chat.ask(app.provider, wide);
    exchange.say(
      `<think>hm</think># Title\n\n[${wide}](https://example.com)\n\n- [x] done\n\n| a |\n|---|\n| ${wide} |\n\n$$${wide}$$\n\n\`\`\`py\n# note\nprint("${wide}", 1) if a else b\n\`\`\``,
    );
    await expect(chat.answer).toContainText("if a else b");
    exchange.drop();
    await expect(chat.answer.locator(".token-comment")).toBeVisible();
    await expect(chat.button("Continue")).toBeVisible();
    await check();
    await chat.button(/^Model:/).click();
    await expect(page.getByRole("listbox")).toBeVisible();
    await check();
    await page.keyboard.press("Escape");
    if (width < 800) await chat.button("Open the sidebar").click();
    await chat
      .button(/^Options for/)
      .first()
      .click();
    await expect(page.getByRole("menu")).toBeVisible();
    await check();
    await page.keyboard.press("Escape");
    await page.getByRole("link", { name: "Settings" }).click();
    await page.getByRole("link", { name: "Models" }).click();
    await expect(page.getByRole("group", { name: "OpenAI" })).toBeVisible();
    await check();
    await chat.button("Add provider").click();
    await check();
  });
}

test("a chosen theme outranks the system's and survives a reload", async ({ chat, app }) => {
  await chat.page.goto(`${app.parlor.url}/settings`);
  await chat.page.getByRole("link", { name: "Models" }).click();
  await expect(chat.page.getByRole("group", { name: "OpenAI" })).toBeVisible();
  await chat.page.getByRole("link", { name: "You", exact: true }).click();
  await chat.page.getByRole("radio", { name: "Dark" }).check();
  await chat.page.reload();
  await expect(chat.page.locator("body")).toHaveCSS("background-color", "rgb(28, 29, 28)");
});

test("Markdown that is built to be slow is shown, and the page goes on", async ({ chat, app }) => {
  for (const unit of ["[", "\\[", "- ", "> ", "*a _b "]) {
    const exchange = await chat.ask(app.provider, "Go");
    (await exchange.drip(Array(20).fill(unit.repeat(15_000 / unit.length)), 20)).say("FINIS").finish();
    await chat.finished();
    await expect(chat.answer).toContainText("FINIS");
  }
});

test("code of 100,000 characters is highlighted, and four times that is shown whole and plain", async ({
  chat,
  app,
}) => {
  const code = (length) => "let a = 1; // one of many such lines, of 50 bytes\n".repeat(length / 50).trimEnd();
  const blocks = [code(400_000), code(100_000)];
  (await chat.ask(app.provider, "Go")).say(...blocks.map((each) => `\`\`\`js\n${each}\n\`\`\`\n`)).finish();
  await chat.finished();
  const shown = chat.answer.locator("pre");
  await expect(shown.last().locator(".token-keyword")).toHaveCount(2 * 2000);
  expect([await shown.first().locator("span").count(), await shown.allTextContents()]).toEqual([0, blocks]);
});
