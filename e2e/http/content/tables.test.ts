import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { calls, offeredIn, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { csvOf, revenueBy, sales, salesCsv } from "@/testing/fixtures/sales";
import { addMember } from "@/testing/harness/people";
import { temporaryFolder } from "@/testing/harness/programs";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({ PARLOR_MODEL: "openai/alpha", PARLOR_READ_MEMORY_MB: "400" }));
const ALL = sales(20_000);
const BY_REGION = "select region, sum(revenue) as revenue from sales group by 1";
const ENDLESS = "with recursive n(i) as (select 1 union all select i + 1 from n)";

const sent = () => app.provider.requests.at(-1);
const prompt = () => sent().transcript.join("\n");
const addSales = async (count = 20_000) => (await app.api.addFile("sales.csv", salesCsv(count))).id;
const query = (fileIds, sql, api = app.api) => api.call("POST", "/tables/query", { fileIds, sql });

function ask(values, more) {
  app.provider.next(calls(["query_tables", values]), says("There."));
  return app.api.ok("POST", "/generate", { prompt: "Revenue by region?", ...more });
}

test("the model gets a table's outline and the tool, and its totals cover every row", async () => {
  const conversationId = await app.api.newConversation("Sales");
  const { warnings } = await ask({ sql: BY_REGION }, { conversationId, fileIds: [await addSales()] });
  expect([offeredIn(sent()), warnings]).toEqual([["query_tables"], []]);
  expect(prompt()).toContain('Table "sales" has 20000 rows.');
  expect(prompt()).toContain('"revenue" (real)');
  expect(prompt().length).toBeLessThan(1500);
  const result = { columns: ["region", "revenue"], rows: revenueBy(ALL, ({ region }) => region) };
  expect(JSON.parse(resultsIn(sent())[0])).toEqual(result);

  const before = sent().body.messages;
  const tierOf = (customer) => `tier ${customer.at(-1)}`;
  const customers = [...new Set(ALL.map(({ customer }) => customer))].map((id) =>
    JSON.stringify({ id, tier: tierOf(id) }),
  );
  const { id } = await app.api.addFile("customers.jsonl", customers.join("\n"));
  const sql = "select tier, sum(revenue) from sales join customers on id = customer group by 1";
  await ask({ sql }, { conversationId, fileIds: [id] });
  expect(JSON.parse(resultsIn(sent())[1]).rows).toEqual(revenueBy(ALL, ({ customer }) => tierOf(customer)));
  expect(sent().body.messages.slice(0, before.length)).toEqual(before);
});

test("an upload says what was left out, and a short table is sent whole too", async () => {
  const file = await app.api.addFile("Q1 costs.csv", "Costs\nitem;cost\ntea;1,5\nrent;2,5\nTotal;4\n");
  expect(file.tables).toMatchObject([
    { name: "Q1 costs", rowCount: 2, notes: [/above/, /totals/].map((note) => expect.stringMatching(note)) },
  ]);
  await ask({ sql: 'select sum(cost) from "Q1 costs"' }, { fileIds: [file.id] });
  expect(prompt()).toMatch(/rent;2,5[^]*Note: Row 5 \(“Total 4”\) holds totals/);
  expect(JSON.parse(resultsIn(sent())[0]).rows).toEqual([[4]]);
});

test(
  "a large CSV has all of its text, and a model without tools gets the passage that it asks for",
  { timeout: 120_000 },
  async () => {
    const text = `${salesCsv(70_000)}1,2024-01-01,West,C1,${"长".repeat(2000)} zeppelin,1,1,true\n`;
    const { id, tables, tokens } = await app.api.addFile("sales.csv", `\ufeff${text}`);
    expect([tables[0].rowCount, Math.round((tokens * 3.5) / text.length)]).toEqual([70_001, 1]);
    expect((await (await app.api.fetch("GET", `/files/${id}/text`)).text()) === text).toBe(true);
    await app.api.ok("POST", "/generate", { prompt: "zeppelin", fileIds: [id], tools: [] });
    expect(prompt()).toContain("zeppelin,1,1,true");
  },
);

test("a file that is no sound table is kept as text, with the reason", async () => {
  const file = await app.api.addFile("a.csv", "a,b\n1,2\n3,4\n5,6,7\n");
  expect(file).toMatchObject({ tables: [], tableProblem: expect.stringContaining("Line 4 has 3 cells") });
  expect((await query([file.id], "select 1")).body.message).toContain("Line 4 has 3 cells");
  await app.api.ok("POST", "/generate", { prompt: "Hi", fileIds: [file.id] });
  expect([offeredIn(sent()), prompt()]).toEqual([[], expect.stringContaining("5,6,7")]);
});

test("a project's table and an imported one can be queried, and two of one name are told apart", async () => {
  const { id: folderId } = await app.api.ok("POST", "/folders", {
    name: "Shop",
    settings: {},
    fileIds: [await addSales(5)],
  });
  const { id: conversationId } = await app.api.ok("POST", "/conversations", { folderId });
  const sql = "select (select count(*) from sales), (select count(*) from sales_2)";
  await ask({ sql }, { conversationId, fileIds: [await addSales(7)] });
  expect(JSON.parse(resultsIn(sent())[0]).rows).toEqual([[5, 7]]);

  const other = await addMember(app.parlor, "importer@example.com");
  await other.ok("POST", "/import", await app.api.ok("GET", `/conversations/${conversationId}/export?format=json`));
  const [{ id }] = (await other.ok("GET", "/files")).items;
  expect((await query([id], "select count(*) from sales", other)).body.rows).toEqual([[7]]);
});

test("a long result is whole for the user, and the model is told that it has a part", async () => {
  const conversationId = await app.api.newConversation("Rows");
  await ask({ sql: "select * from sales limit 9000" }, { conversationId, fileIds: [await addSales()] });
  expect(JSON.parse(resultsIn(sent())[0]).note).toMatch(/only the first \d+ of 9000 rows/);
  expect((await app.api.messages(conversationId))[1].toolResults[0].result.rows).toHaveLength(9000);
});

test("a model without tools, known or found out, is told that it sees a part, and so is the user", async () => {
  const fileIds = [await addSales()];
  app.provider.next((exchange) => exchange.answer(400, { error: { message: "This model does not support tools" } }));
  for (const requests of [2, 3]) {
    const { warnings } = await app.api.ok("POST", "/generate", {
      prompt: "Revenue in the North?",
      fileIds,
      model: "openai/plain",
    });
    expect([app.provider.requests.length, offeredIn(sent())]).toEqual([requests, []]);
    expect(prompt()).toContain("you see only some of its rows");
    expect(prompt()).not.toContain("query_tables");
    expect(warnings.map(({ code }) => code)).toContain("TABLE_PARTLY_SEEN");
  }
});

test("an answer that no query backs comes with a warning, and a table of reviews is sent to be read", async () => {
  const { warnings } = await app.api.ok("POST", "/generate", { prompt: "Total?", fileIds: [await addSales()] });
  expect(warnings).toMatchObject([{ code: "TABLE_PARTLY_SEEN", message: expect.stringContaining("did not query") }]);

  await app.api.ok("PATCH", "/models/settings", { models: ["openai/wide"], contextSize: 100_000 });
  const reviews = Array.from({ length: 600 }, (_, index) => [index, `Review ${index}. ${"It was fine. ".repeat(6)}`]);
  const fileIds = [(await app.api.addFile("reviews.csv", csvOf([["id", "text"], ...reviews]))).id];
  for (const model of ["openai/wide", "openai/alpha"]) {
    await app.api.ok("POST", "/generate", { prompt: "Review 599", fileIds, model });
    for (const text of ["Review 599. It", 'Table "reviews" has 600 rows']) expect(prompt()).toContain(text);
  }
});

test("a request that names its tools gets no other, and a user's own tool keeps its name", async () => {
  await app.isolate();
  const fileIds = [await addSales(5)];
  await app.api.ok("POST", "/generate", { prompt: "Hi", fileIds, tools: [] });
  expect(offeredIn(sent())).toEqual([]);
  await app.api.ok("POST", "/http-tools", { name: "query_tables", description: "Mine", url: "https://example.com" });
  await app.api.ok("POST", "/generate", { prompt: "Hi", fileIds });
  expect([offeredIn(sent()), prompt()]).toEqual([["query_tables_2"], expect.stringContaining("call query_tables_2")]);
});

test("SQL cannot write, attach, load code or see anything but the attached tables", async () => {
  await app.api.addFile("secrets.csv", "word\nhidden\n");
  const fileIds = [await addSales(5)];
  const target = join(temporaryFolder(), "copy.db");
  for (const sql of [
    "delete from sales",
    "with x as (select 1) delete from sales returning *",
    "select 1; drop table sales",
    "create table mine (a)",
    "pragma query_only = off",
    `attach '${target}' as other`,
    `/* select */ vacuum into '${target}'`,
    `select load_extension('${target}')`,
    `select writefile('${target}', 'a')`,
    "select * from messages",
    "select * from secrets",
  ])
    expect([sql, (await query(fileIds, sql)).status]).toEqual([sql, 400]);
  expect(existsSync(target)).toBe(false);
  const seen =
    "select (select group_concat(name) from sqlite_schema), (select file from pragma_database_list), count(*) from sales";
  expect((await query(fileIds, seen)).body.rows).toEqual([["sales", "", 5]]);
  expect((await query(fileIds, "select price from sales")).body.message).toMatch(/no such column: price.*"revenue"/);
  await app.api.ok("DELETE", `/files/${fileIds[0]}`);
  expect((await query(fileIds, "select 1")).status).toBe(404);
});

test("an endless query and a huge one end with a message, while others are answered", { timeout: 60_000 }, async () => {
  const fileIds = [await addSales(5)];
  const other = await addMember(app.parlor, "bystander@example.com");
  const theirs = [(await other.addFile("a.csv", csvOf([["n"], [1], [2]]))).id];
  const endless = query(fileIds, `${ENDLESS} select count(*) from n`);
  const first = await Promise.race([endless, query(theirs, "select sum(n) from a", other)]);
  expect(first.body.rows).toEqual([[3]]);
  expect((await endless).body.message).toContain("ran for more than 10 s");
  const huge = await query(
    fileIds,
    `${ENDLESS} select length(max(x)) from (select group_concat(hex(zeroblob(500000))) as x from n)`,
  );
  expect(huge.body.message).toContain("more than 400 MB of memory");
  const sorted = await query(fileIds, `${ENDLESS} select i, hex(zeroblob(50000)) from n order by -i`);
  expect(sorted.body.message).toContain("more than 400 MB of memory");
  expect((await query(fileIds, "select count(*) from sales")).body.rows).toEqual([[5]]);
});

test("an export draws a query's chart, and a wrong chart is explained to the model", async () => {
  const conversationId = await app.api.newConversation("Chart");
  const chart = { type: "bar", x: "region", y: "revenue" };
  await ask({ sql: BY_REGION, chart }, { conversationId, fileIds: [await addSales(50)] });
  const html = await (await app.api.fetch("GET", `/conversations/${conversationId}/export?format=html`)).text();
  expect(html).toContain("<tr><th>region</th><th>revenue</th></tr><tr><td>East</td>");
  const svg = decodeURIComponent(/alt="Chart" src="([^"]+)"/.exec(html)[1]);
  for (const [region, revenue] of revenueBy(sales(50), (sale) => sale.region))
    expect(svg).toContain(`region: ${region}; revenue: ${revenue}`);
  await ask({ sql: BY_REGION, chart: { ...chart, y: "total" } }, { conversationId });
  expect(resultsIn(sent())[1]).toContain("The chart was not drawn: The result has no column “total”");
});
