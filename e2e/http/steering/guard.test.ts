import { afterEach, expect, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { says } from "@/testing/fakes/tool-scripts";
import { pdfOf, pdfPage } from "@/testing/fixtures/documents";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const install = (params = {}) => app.api.ok("PATCH", "/defaults", { advisors: [{ name: "guard", params }] });
afterEach(() => app.api.ok("PATCH", "/defaults", { advisors: [] }));
const sent = () => app.provider.requests.map(({ transcript }) => transcript).join();
const anyObject = { type: "object" };
const finished = (id) =>
  expect.poll(async () => (await app.api.ok("GET", `/extractions/${id}`)).status).toBe("completed");

/** Breaks a paragraph into lines, as a word processor does. */
const wrapped = (text, width) => text.match(new RegExp(`\\S.{0,${width}}(?= |$)`, "g"));

test("no card, account or phone number in a PDF goes out, wherever its lines and pages end", async () => {
  await install();
  const paragraph = (index) =>
    `${"Dear customer, ".repeat(index % 7)}${"so ".repeat(index % 5)}we charged 4111 1111 1111 1111 and will refund DE89 3704 0044 0532 0130 00 or GB82 WEST 1234 5698 7654 32 soon. Ring +44 20 7946 0958 or 020 7946 0958 today.`;
  const lines = Array.from({ length: 35 }, (_, index) => wrapped(paragraph(index), 60 + (index % 11))).flat();
  const pages = Array.from({ length: Math.ceil(lines.length / 9) }, (_, page) =>
    pdfPage(lines.slice(page * 9, page * 9 + 9)),
  );
  const { id } = await app.api.addFile("letters.pdf", pdfOf(pages));
  await app.api.ok("POST", "/generate", { prompt: "Read it", fileIds: [id] });
  expect(["CARD", "IBAN", "PHONE"].map((kind) => sent().split(`[${kind}]`).length - 1)).toEqual([35, 70, 70]);
  expect(sent()).not.toMatch(/\d{4}/);
});

test("an extraction keeps order numbers and prices, stays valid JSON, and tells of what it masked", async () => {
  await install();
  const answer = {
    order: "4155550132",
    price: 3252750123,
    counts: [3252750123, -4111111111111111],
    phone: 4155552671,
    card: 4111111111111111,
  };
  app.provider.next((exchange) => exchange.say(...JSON.stringify(answer)).finish());
  const text = "Order number 4155550132, price 3252750123. Write to ann@example.com.";
  const { data, warnings, attempts } = await app.api.ok("POST", "/extract", { text, schema: anyObject });
  expect(sent()).toContain("Order number 4155550132, price 3252750123. Write to [EMAIL].");
  expect([data, attempts]).toEqual([{ ...answer, phone: "[PHONE]", card: "[CARD]" }, 1]);
  expect(warnings.map(({ code, message }) => `${code}: ${message}`)).toEqual([
    expect.stringMatching(/^GUARD_MASKED: .*e-mail address.*before the model read it/),
    expect.stringMatching(/^GUARD_MASKED: .*phone number.*in the result/),
    expect.stringMatching(/^GUARD_MASKED: .*card number.*in the result/),
  ]);
});

test("a guard that refuses personal data refuses it in an attachment too, and names the file", async () => {
  await install({ personalData: "refuse" });
  const conversationId = await app.api.newConversation("Guarded");
  const { id } = await app.api.addFile("notes.txt", `${"Nothing here.\n".repeat(20_000)}Pay 4111 1111 1111 1111.`);
  expect(
    (await app.api.call("POST", "/generate", { conversationId, prompt: "Read it", fileIds: [id] })).body,
  ).toMatchObject({
    code: "PII_DETECTED",
    message: expect.stringMatching(/^notes.txt: The file holds personal data \(a card number\)/),
  });
  expect([await app.api.messages(conversationId), app.provider.requests]).toEqual([[], []]);
});

test("a refused text is not stored by an extraction, a task or a batch", async () => {
  await install({ personalData: "refuse" });
  const input = { text: "Write to quetzal@example.com", schema: anyObject };
  const { text } = input;
  const attempts = [
    ["/extractions", input],
    ["/tasks", { type: "extract", input }],
    ["/tasks", { type: "analyze", input: { text } }],
  ];
  for (const [path, body] of attempts) expect((await app.api.call("POST", path, body)).body.code).toBe("PII_DETECTED");

  const { id: fileId } = await app.api.addFile("rows.csv", `id,text\n1,Harmless\n2,${text}\n`);
  app.provider.next(says("{}"));
  const { id } = await app.api.ok("POST", "/extractions", { fileId, schema: anyObject, batch: { column: "text" } });
  await finished(id);
  expect((await app.api.ok("GET", `/extractions/${id}/rows`)).items).toMatchObject([
    { status: "completed", text: "Harmless" },
    { status: "failed", text: "", cells: ["", ""], error: { code: "PII_DETECTED" } },
  ]);
  await app.api.ok("DELETE", `/files/${fileId}`);
  await expect.poll(() => everythingStored(app.parlor)).not.toContain("quetzal");
});
