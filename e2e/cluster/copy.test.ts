import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { largeExport, WORDS } from "@/bench/large-export";
import { readDocument, topicVector } from "@/testing/fixtures/documents";
import { ApiClient } from "@/testing/harness/api-client";
import { createDatabase, runSql } from "@/testing/harness/databases";
import { Parlor } from "@/testing/harness/parlor";
import { startPostgres } from "@/testing/harness/services";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
let postgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.stop());

test("a copy brings chats, documents, keys, providers and waiting jobs along, and is refused a second time", async () => {
  await app.isolate();
  const conversationId = await app.api.newConversation("left\u0000right 周末");
  const messages = Array.from({ length: 901 }, (_, n) => ({
    role: n % 2 ? "assistant" : "user",
    content: `${n} \u0000 \ud83d`,
  }));
  await app.api.ok("POST", "/generate", { conversationId, messages });
  await app.api.ok("PUT", "/providers/mine", {
    preset: "vllm",
    baseUrl: `${app.provider.url}/v1`,
    apiKey: "carried-over",
  });
  await app.api.ok("POST", "/import", Buffer.concat([...largeExport(0, 30, 20)]));
  const before = await app.api.ok("GET", `/conversations/${conversationId}`);

  app.provider.onEmbed = (exchange) => exchange.embed(topicVector);
  await app.api.ok("PATCH", "/defaults", { embeddingModel: "openai/embedder" });
  const collectionId = await app.api.addCollection(["handbook.pdf", readDocument("handbook.pdf")]);

  const { onTitle } = app.provider;
  const titleAsked = new Promise((resolve) => (app.provider.onTitle = resolve));
  const untitled = await app.api.newConversation();
  await app.api.ok("POST", "/generate", { conversationId: untitled, prompt: "Hello" });
  await titleAsked;
  app.provider.onTitle = onTitle;
  await app.parlor.server.stop("SIGTERM");

  const DATABASE_URL = await createDatabase(postgres.url);
  const secretFile = join(app.parlor.settings.PARLOR_DATA_DIR, "secret");
  expect(await app.parlor.run(["db", "copy", DATABASE_URL]).result()).toEqual({
    code: 0,
    stdout: expect.stringContaining(`PARLOR_SECRET set to the text of ${secretFile}`),
    stderr: expect.stringContaining("messages: 1504 of 1504 rows"),
  });
  expect(await app.parlor.run(["db", "copy", DATABASE_URL]).result()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("not empty"),
  });

  const moved = await (
    await Parlor.create({ DATABASE_URL, PARLOR_SECRET: readFileSync(secretFile, "utf8") }, app.provider)
  ).start();
  const api = new ApiClient(moved.url, app.api.key);
  expect(await api.ok("GET", `/conversations/${conversationId}`)).toEqual(before);
  expect((await api.ok("GET", "/search?q=899")).items).toMatchObject([{ conversationId }]);
  expect((await api.ok("GET", `/search?q=${WORDS.rare}`)).items).toHaveLength(1);
  await expect.poll(async () => (await api.ok("GET", `/collections/${collectionId}`)).status).toBe("ready");
  const [{ fileId, page }] = (await api.ok("GET", `/collections/${collectionId}/search?q=receipts`)).items;
  const bytes = Buffer.from(await (await api.fetch("GET", `/files/${fileId}/content`)).arrayBuffer());
  expect([page, bytes]).toEqual([2, readDocument("handbook.pdf")]);
  expect(await runSql(DATABASE_URL, "select vector from passage_vectors order by id limit 1")).toEqual([
    { vector: topicVector("holiday") },
  ]);
  await api.ok("POST", "/generate", { prompt: "Hello", model: "mine/alpha" });
  expect(app.provider.requests.at(-1).headers.authorization).toBe("Bearer carried-over");
  await expect.poll(async () => (await api.ok("GET", `/conversations/${untitled}`)).title).toBe("A scripted title");
  await moved.server.stop();
});

test("another program's database is left untouched", async () => {
  const url = await createDatabase(postgres.url);
  await runSql(url, "create table orders (id integer)");
  expect(await app.parlor.run(["db", "copy", url]).result()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"orders"'),
  });
  expect(await runSql(url, "select tablename from pg_tables where schemaname = 'public'")).toEqual([
    { tablename: "orders" },
  ]);
});
