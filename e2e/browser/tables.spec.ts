import { expect } from "@playwright/test";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { revenueBy, sales, salesCsv } from "@/testing/fixtures/sales";
import { test } from "@/testing/harness/browser-test";
import { downloaded } from "@/testing/harness/previews";

const SQL = "select region, sum(revenue) as revenue from sales group by 1";
const TOTALS = revenueBy(sales(20_000), ({ region }) => region);

async function attach({ page }, text) {
  await page
    .locator("input[type=file]")
    .setInputFiles({ name: "sales.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await expect(page.getByRole("list", { name: "Attached files" })).toContainText("sales.csv");
}

async function query(chat, app, values) {
  app.provider.next(calls(["query_tables", values]), says("There."));
  await chat.send("Revenue by region?");
  await expect(chat.answer.last()).toHaveText("There.");
  return chat.replies.last().getByRole("group", { name: "Tables" });
}

test("a query's card shows its SQL and a result that sorts, downloads and is charted, also when shared", async ({
  app,
  chat,
}) => {
  const { page } = chat;
  await attach(chat, `${salesCsv(20_000)}Total,,,,,,1,\n`);
  await expect(page.getByText("Row 20002 (“Total 1”) holds totals, and is not data.")).toBeVisible();
  await page.getByRole("button", { name: /^sales.csv/ }).click();
  await expect(page.getByRole("dialog")).toContainText(/Table “sales”, with 20,000 rows.*revenue \(number\)/);
  await page.keyboard.press("Escape");

  const card = await query(chat, app, { sql: SQL, chart: { type: "bar", x: "region", y: "revenue" } });
  await expect(card.getByRole("group", { name: "SQL" })).toContainText(SQL);
  await expect(card.getByRole("cell")).toHaveText(
    TOTALS.flatMap(([region, sum]) => [region, sum.toLocaleString("en", { minimumFractionDigits: 2 })]),
  );
  const chart = decodeURIComponent(await card.getByRole("img", { name: "Chart" }).getAttribute("src"));
  for (const [region, sum] of TOTALS) expect(chart).toContain(`region: ${region}; revenue: ${sum}`);

  for (const _ of [1, 2]) await card.getByRole("button", { name: "revenue" }).press("Enter");
  const largestFirst = TOTALS.toSorted((first, second) => second[1] - first[1]);
  await expect(card.getByRole("cell").first()).toHaveText(largestFirst[0][0]);
  const { bytes } = await downloaded(chat.button("Download CSV"));
  expect(String(bytes)).toBe(`\ufeffregion,revenue\r\n${largestFirst.join("\r\n")}\r\n`);

  await page.goto((await app.api.ok("POST", `/conversations/${chat.conversationId}/shares`)).url);
  await expect(page.getByRole("img", { name: "Chart" })).toBeVisible();
});

test("a result stays text, can be charted on a click, and a failed query says why", async ({ app, chat }) => {
  await attach(chat, "name,n\n=1+1,-2\n<b>bold</b>,3\n");
  const card = await query(chat, app, { sql: "select * from sales" });
  await expect(card.getByRole("cell")).toHaveText(["=1+1", "-2", "<b>bold</b>", "3"]);
  expect(String((await downloaded(chat.button("Download CSV"))).bytes)).toContain("'=1+1,-2");
  await chat.button("Chart").click();
  await expect(card.getByRole("img", { name: "Chart" })).toBeVisible();
  await chat.finished();
  await query(chat, app, { sql: "select price from sales" });
  await chat.button(/^Query the tables/).click();
  await expect(chat.replies.last()).toContainText("no such column: price");
});

test("the user is told before sending that a model without tools will see a part", async ({ app, chat }) => {
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/alpha"], tools: false, contextSize: 8000 });
  await chat.page.reload();
  await attach(chat, salesCsv(20_000));
  await expect(chat.page.getByText(/can’t query tables, and may see only a part of sales.csv/)).toBeVisible();
  await chat.send("Revenue in the North?");
  await expect(chat.replies.last()).toContainText("The model saw only a part of sales.csv");
});
