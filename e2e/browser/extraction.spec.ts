import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { says } from "@/testing/fakes/tool-scripts";
import { pdfOf, pdfPage } from "@/testing/fixtures/documents";
import { test } from "@/testing/harness/browser-test";

const gives = (value) => says(JSON.stringify(value));
const field = (page, name) => page.getByRole("textbox", { name, exact: true });
const choose = (page, name, label) => page.getByRole("combobox", { name, exact: true }).last().selectOption({ label });

async function openForm({ page, sidebar }) {
  await sidebar.getByRole("link", { name: "Extract" }).click();
  await expect(field(page, "Which columns do you want?")).toBeVisible();
}

test("a pasted text fills in as the model writes, and shows its repairs, attempts and share", async ({ chat, app }) => {
  const { page } = chat;
  await openForm(chat);
  await field(page, "Text").fill("I was charged twice.");
  await choose(page, "Schema", "ticket");
  app.provider.next(says("It is about billing."));
  const held = app.provider.hold();
  await chat.button("Extract").click();
  const exchange = (await held).say('{"summary": "Charged twi');
  await expect(page.locator(".result[aria-busy=true]")).toContainText("Charged twi");
  await page.reload();
  exchange.say('ce", "issue_type": "billing", "priority": "高"}').finish();
  await expect(page.locator(".result[aria-busy=false] dd")).toHaveText(["Charged twice", "billing", "high"]);
  await expect(page.getByText('"高" became "high"')).toBeVisible();
  await page.getByText("Attempts").click();
  await expect(page.getByText("The reply holds no JSON")).toBeVisible();
  await page.getByRole("radio", { name: "JSON" }).check();
  await expect(page.locator(".result pre")).toContainText('"priority": "high"');
  expect(await seriousFindings(page)).toEqual([]);

  await page.getByRole("link", { name: "Back to the form" }).click();
  await expect(field(page, "Text")).toHaveValue("I was charged twice.");
  await page.getByRole("link", { name: "Success rates" }).click();
  await expect(page.getByRole("figure")).toContainText("Attempt 2 100%");
  await page.getByRole("link", { name: "Past extractions" }).click();
  await expect(page.getByRole("link", { name: /I was charged twice.*Done/ })).toBeVisible();
});

test("a schema is inferred, extended field by field, given a rule and saved", async ({ chat, app }) => {
  const { page } = chat;
  await openForm(chat);
  await field(page, "Text").fill("Tea, 4 euros, large");
  await choose(page, "Schema", "My own…");
  await page.getByRole("radio", { name: "Example" }).check();
  await page.getByLabel("An example of the data").fill("{name: 'Jam', price: 2.5}");
  await chat.button("Make the schema").click();
  await chat.button("Add a field").click();
  await field(page, "Field").nth(2).fill("size");
  await choose(page, "Type", "One of several");
  await field(page, "Choices").fill("small, large");
  await page.getByText("Rules across fields").click();
  await chat.button("Add a rule").click();
  await field(page, "Rule").fill("prize > 0");
  await chat.button("Extract").click();
  await expect(page.getByRole("alert").filter({ hasText: 'reads "prize"' })).toBeVisible();
  expect(await seriousFindings(page)).toEqual([]);
  await field(page, "Rule").fill("price > 0");

  await chat.button("Save this schema in the Library").click();
  await field(page.getByRole("dialog"), "Name").fill("Drinks");
  await chat.button("Save").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  expect((await app.api.ok("GET", "/schemas/Drinks")).schema).toEqual({
    type: "object",
    properties: {
      name: { type: "string" },
      price: { type: "number" },
      size: { type: "string", enum: ["small", "large"] },
    },
    required: ["name", "price", "size"],
    additionalProperties: false,
    "x-rules": [{ rule: "price > 0" }],
  });
  app.provider.next(gives({ name: "<b>Tea</b>", price: 4, size: "Large" }));
  await chat.button("Extract").click();
  await expect(page.locator(".result[aria-busy=false] dd")).toHaveText(["<b>Tea</b>", "4", "large"]);
});

test("a batch is previewed, run, retried and downloaded", async ({ chat, app }) => {
  const { page } = chat;
  await openForm(chat);
  const buffer = Buffer.from("Avis de mars\nid;avis\n1;Tr\xe8s bon\n2;Mauvais\n", "latin1");
  await page.locator("input[type=file]").setInputFiles({ name: "avis.csv", mimeType: "text/csv", buffer });
  await expect(page.getByRole("region", { name: "The first rows" })).toContainText("Très bon");
  await choose(page, "Text to read", "avis");
  await choose(page, "Schema", "review");
  const script = (exchange) =>
    (exchange.transcript[1] === "user: Très bon" ? gives({ score: 5, sentiment: "positive" }) : says("No"))(exchange);
  app.provider.next(...Array(4).fill(script), gives({ score: 1, sentiment: "negative" }));
  await chat.button("Extract").click();
  await expect(page.getByText("1 of 2 rows extracted, 1 failed.")).toBeVisible();
  await chat.button("Retry the failed rows").click();
  await expect(page.getByRole("row").last()).toContainText("negative");
  expect(await seriousFindings(page)).toEqual([]);
  await chat.button("Download").click();
  const download = page.waitForEvent("download");
  await page.getByRole("menuitem", { name: "CSV for Excel" }).click();
  expect(readFileSync(await (await download).path(), "utf8")).toContain("1,1,Très bon,5,positive,completed");
});

test("columns are drafted from an answer, a value lights up its place, and an invented one is corrected", async ({
  chat,
  app,
}) => {
  const { page } = chat;
  await openForm(chat);
  await field(page, "Which columns do you want?").fill("supplier, total");
  const buffer = pdfOf([pdfPage(["From North Ltd"]), pdfPage(["Please pay 1,234.50 soon."])]);
  await page.locator("input[type=file]").setInputFiles({ name: "bill.pdf", mimeType: "application/pdf", buffer });
  app.provider.next(gives({ supplier: "text", total: "number" }), gives({ supplier: "South Ltd", total: 1234.5 }));
  await chat.button("Draft the columns").click();
  await expect(field(page, "Field").nth(1)).toHaveValue("total");
  await expect(chat.button("Remove bill.pdf")).toBeVisible();
  await chat.button("Extract").click();
  await expect(page.getByText("One value is not in the text.")).toBeVisible();
  await chat.button("1234.5").click();
  await expect(page.locator("mark")).toHaveText("1,234.50");
  await expect(page.getByText("Found here · Page 2")).toBeVisible();
  await chat.button(/^Not in the text ?South Ltd$/).click();
  expect(await seriousFindings(page)).toEqual([]);
  await field(page, "Value of supplier").fill("North Ltd");
  await chat.button("Correct it").click();
  await expect(page.locator("mark")).toHaveText("North Ltd");
  await expect(page.getByText("One value is not in the text.")).toBeHidden();
});

test("a batch's doubtful rows are shown alone, and leave that list once they are confirmed", async ({ chat, app }) => {
  const { page } = chat;
  await openForm(chat);
  await field(page, "Which columns do you want?").fill("price");
  await page
    .locator("input[type=file]")
    .setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from("note\nTea 4\nJam\n") });
  await expect(page.getByRole("region", { name: "The first rows" })).toBeVisible();
  app.provider.next(gives({ price: "number" }), gives({ price: 4 }), gives({ price: 4 }));
  await chat.button("Extract").click();
  await expect(page.getByText("2 of 2 rows extracted")).toBeVisible();
  await page.getByRole("checkbox", { name: /not in the text \(1\)/ }).check();
  await expect(page.getByRole("row")).toHaveText([/price/, /Jam/]);
  await chat.button("Row 2").click();
  await chat.button(/^Not in the text ?4$/).click();
  await chat.button("It is right").click();
  await expect(chat.button(/^Checked by hand ?4$/)).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(page.getByRole("row")).toHaveCount(1);
});

test("a message and a conversation lead to the form with their text", async ({ chat, app }) => {
  app.provider.next(says("Order 7 has shipped."));
  await chat.send("Where is my order?");
  await expect(chat.answer).toHaveText("Order 7 has shipped.");
  await chat.button("More").click();
  await chat.page.getByRole("menuitem", { name: "Extract data" }).click();
  await expect(field(chat.page, "Text")).toHaveValue("Order 7 has shipped.");
  await chat.page.goBack();
  await chat.button("Export").click();
  await chat.page.getByRole("menuitem", { name: "Extract data…" }).click();
  await expect(field(chat.page, "Text")).toHaveValue("User: Where is my order?\n\nAssistant: Order 7 has shipped.");
});
