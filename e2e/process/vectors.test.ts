import { eq } from "drizzle-orm";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { nearestByIndex } from "@/db/vector-index";
import { probes } from "@/lib/models/local/similarity-floor";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { readDocument, topicVector } from "@/testing/fixtures/documents";
import { prose } from "@/testing/fixtures/prose";
import { ApiClient } from "@/testing/harness/api-client";
import { hoursAgo, inDatabase } from "@/testing/harness/in-database";
import { jobsDone } from "@/testing/harness/jobs-done";
import { Parlor } from "@/testing/harness/parlor";
import { ownerClient } from "@/testing/harness/people";
import { startPglite } from "@/testing/harness/pglite";

describe.each(["sqlite-vec", "pgvector"])("with %s", (extension) => {
  const provider = new ScriptedProvider();
  let parlor, api, server;
  let embedded = [];
  const embedWith = (vectorOf) => (exchange) => {
    embedded.push(...exchange.body.input.filter((text) => !probes.flat().includes(text)));
    exchange.embed(vectorOf);
  };
  const search = (id, query) => api.ok("GET", `/collections/${id}/search?${query}`);
  const pages = async (id, query) => (await search(id, query)).items.map(({ page }) => page);
  const reaches = (id, state) => expect.poll(() => api.ok("GET", `/collections/${id}`)).toMatchObject(state);
  const handbook = () => api.addCollection(["handbook.pdf", readDocument("handbook.pdf")]);
  const sections = (word, count) =>
    Array.from({ length: count }, (_, index) => `# ${word} ${index}\nAbout ${word} number ${index}.\n`).join("");

  async function install() {
    server = extension === "pgvector" ? await startPglite() : undefined;
    const settings = {
      DATABASE_URL: server?.url,
      OLLAMA_HOST: provider.url,
      PARLOR_MODEL: "openai/alpha",
      PARLOR_EMBEDDING_MODEL: "openai/embedder",
    };
    parlor = await (await Parlor.create(settings, provider)).start();
    api = await ownerClient(parlor);
  }
  /** Ends the installation, so that the next test gets a new one. */
  async function uninstall() {
    await parlor?.server.stop();
    await server?.stop();
    parlor = server = undefined;
  }

  beforeAll(() => provider.start());
  beforeEach(async () => {
    if (!parlor) await install();
    embedded = [];
    provider.onEmbed = embedWith(topicVector);
  });
  afterAll(async () => {
    await uninstall();
    await provider.stop();
  });

  test("a passage is found by meaning alone, one that both searches find comes first, and the floor can be lowered", async () => {
    const id = await handbook();
    expect((await search(id, "q=vacation")).items).toMatchObject([{ page: 1, similarity: 1, score: 0.4 }]);
    expect(await pages(id, "q=lodging receipts expire")).toEqual([2, 1]);
    // This question lies between three topics, at 0.58 from each.
    const between = "q=vacation lodging invoice";
    expect([await pages(id, between), (await pages(id, `${between}&minSimilarity=0.5`)).sort()]).toEqual([
      [],
      [1, 2, 3],
    ]);
  });

  test("a project's long files are found by meaning from the second question on", async () => {
    provider.onEmbed = embedWith((text) => (/Ingrid|beacon/.test(text) ? [1, 0] : [0, 1]));
    const file = await api.addFile("log.txt", `${prose(1, 30_000)}\n\nIngrid.\n\n${prose(2, 30_000)}`);
    const { id: folderId } = await api.ok("POST", "/folders", { name: "Lighthouse", fileIds: [file.id] });
    const { id: conversationId } = await api.ok("POST", "/conversations", { folderId });
    const ask = () => api.ok("POST", "/generate", { conversationId, prompt: "beacon" });
    await ask();
    await jobsDone(parlor);
    expect((await ask()).sources[0].excerpt).toContain("Ingrid");
  });

  test("so is a long attachment, and the chat's guard masks what the embedding model is sent of it", async () => {
    provider.onEmbed = embedWith((text) => (/Ingrid|beacon/.test(text) ? [1, 0] : [0, 1]));
    const text = `${prose(3, 30_000)}\n\nIngrid, ingrid@example.com\n\n${prose(4, 30_000)}`;
    const fileIds = [(await api.addFile("diary.txt", text)).id];
    const ask = () => api.ok("POST", "/generate", { prompt: "beacon", fileIds, advisors: ["guard"] });
    await ask();
    await jobsDone(parlor);
    expect((await ask()).sources[0].excerpt).toContain("Ingrid");
    expect(embedded.filter((each) => each.includes("@example.com"))).toEqual([]);
  });

  test("one ranking can be asked for alone", async () => {
    const id = await handbook();
    expect([await pages(id, "q=vacation&by=keyword"), await pages(id, "q=vacation receipts&by=meaning")]).toEqual([
      [],
      [1],
    ]);
  });

  test("a large collection is searched by meaning, through an index where the engine has one", async () => {
    onTestFinished(uninstall);
    const angleOf = (text) => Number(/\d+/.exec(text)?.[0] ?? 0) / 1000;
    provider.onEmbed = embedWith((text) => [Math.cos(angleOf(text)), Math.sin(angleOf(text))]);
    const id = await api.addCollection(["long.md", sections("jam", 2100)]);
    await jobsDone(parlor);
    const { items } = await search(id, "q=1234&by=meaning&top=50");
    expect(items.map(({ position }) => Math.abs(position - 1234)).every((gap) => gap < 60)).toBe(true);
    expect(items).toHaveLength(50);
    const meaning = { vector: Float32Array.of(1, 0), limit: 5 };
    const byIndex = await inDatabase(parlor, async (database) => {
      const [{ number, embeddedWith: model }] = (await database.query.select().from(database.tables.files)).filter(
        ({ passages }) => passages === 2100,
      );
      return nearestByIndex(database, { ...meaning, model, numbers: [number] });
    });
    expect(byIndex).toHaveLength(extension === "pgvector" ? 5 : 0);
  });

  test("of a changed document, only the changed passages are embedded", async () => {
    const id = await api.addCollection(["notes.md", sections("tea", 5)]);
    embedded = [];
    const fileIds = [(await api.addFile("notes.md", `${sections("tea", 5)}# New\nA puppy came.\n`)).id];
    await api.ok("POST", `/collections/${id}/files`, { fileIds, replace: true });
    await reaches(id, { status: "ready", files: 1, passages: 6 });
    expect(embedded).toEqual(["New\n# New\nA puppy came."]);
  });

  test("indexing can be stopped, and goes on after a restart from where it was", async () => {
    provider.onEmbed = (exchange) => embedded.length < 32 && embedWith(topicVector)(exchange);
    const fileIds = [(await api.addFile("long.md", sections("jam", 80))).id];
    const { id } = await api.ok("POST", "/collections", { name: "Long", fileIds });
    await reaches(id, { status: "indexing", progress: 70 });
    expect(await api.ok("POST", `/collections/${id}/cancel`)).toMatchObject({ status: "stopped", progress: 70 });
    await api.ok("POST", `/collections/${id}/retry`);
    await parlor.server.stop();
    provider.onEmbed = embedWith(topicVector);
    await parlor.start();
    await reaches(id, { status: "ready" });
    expect([embedded.length, new Set(embedded).size]).toEqual([80, 80]);
  });

  test("an embedding model that fails is named, and keywords still answer", async () => {
    provider.onEmbed = (exchange) => exchange.answer(404, { error: { message: "model embedder not found" } });
    const { id } = await api.ok("POST", "/collections", {
      name: "Failing",
      fileIds: [(await api.addFile("a.txt", "A lantern.")).id],
    });
    await reaches(id, { status: "failed", error: { details: { cause: "unknown-model" } } });
    expect(await search(id, "q=lantern")).toMatchObject({
      items: [{ name: "a.txt" }],
      warnings: [{ code: "KEYWORD_ONLY" }],
    });
    await api.ok("DELETE", `/collections/${id}`);
  });

  test("an admin's guard masks what the embedding model is sent", async () => {
    await api.ok("PATCH", "/defaults", { advisors: ["guard", "knowledge"] });
    await search(await api.addCollection(["a.txt", "Write to ada@example.com"]), "q=bob@example.com");
    await api.ok("PATCH", "/defaults", { advisors: null });
    expect(embedded.map((text) => text.includes("@"))).toEqual([false, false]);
  });

  test("recall finds an earlier conversation by its meaning", async () => {
    onTestFinished(uninstall);
    await api.ok("PATCH", "/preferences", { recall: true });
    await api.ok("POST", "/generate", {
      conversationId: await api.newConversation("Pets"),
      prompt: "My puppy is Biscuit.",
    });
    await expect
      .poll(
        async () => {
          await api.ok("POST", "/generate", {
            conversationId: await api.newConversation("Later"),
            prompt: "Name the dog",
          });
          return provider.requests.at(-1).transcript[0];
        },
        { interval: 1000 },
      )
      .toContain("Biscuit");
  });

  test("retention takes a conversation's vectors along", async () => {
    onTestFinished(uninstall);
    const conversationId = await api.newConversation("Old");
    const vectorsOf = () =>
      inDatabase(parlor, async ({ query, tables: { messageVectors } }) =>
        (await query.select().from(messageVectors)).map(({ id }) => id),
      );
    await api.ok("PATCH", "/preferences", { recall: true });
    const { messageId } = await api.ok("POST", "/generate", { conversationId, prompt: "My puppy is old." });
    await expect.poll(vectorsOf, { interval: 500 }).toContain(messageId);
    await api.ok("PATCH", "/preferences", { recall: false });
    await inDatabase(parlor, ({ query, tables: { conversations } }) =>
      query
        .update(conversations)
        .set({ updatedAt: hoursAgo(48) })
        .where(eq(conversations.id, conversationId)),
    );
    await api.ok("PATCH", "/account", { retentionDays: 1 });
    await expect.poll(vectorsOf, { interval: 500 }).not.toContain(messageId);
  });

  test("a question's embedding counts for the key that asked", async () => {
    const id = await handbook();
    const { id: keyId, key } = await api.ok("POST", "/keys", { name: "Asker" });
    const asker = new ApiClient(parlor.url, key);
    await asker.ok("GET", `/collections/${id}/search?q=vacation`);
    await asker.ok("POST", "/generate", { prompt: "vacation", collectionIds: [id] });
    expect((await api.ok("GET", "/usage?by=key")).items).toContainEqual(
      expect.objectContaining({ group: keyId, requests: 3 }),
    );
  });

  test("a change of model indexes again, and no old vector is compared meanwhile", async () => {
    onTestFinished(uninstall);
    const id = await handbook();
    // The new model has the same dimensions, with the first two topics swapped.
    const swapped = (text) => [1, 0, 2, 3, 4].map((index) => topicVector(text)[index]);
    const held = [];
    const isSearch = ([first]) => first === "vacation" || probes.flat().includes(first);
    provider.onEmbed = (exchange) => (isSearch(exchange.body.input) ? exchange.embed(swapped) : held.push(exchange));
    await api.ok("PATCH", "/defaults", { embeddingModel: "ollama/other" });
    expect(await search(id, "q=vacation")).toMatchObject({ items: [], warnings: [{ code: "COLLECTION_NOT_READY" }] });
    provider.onEmbed = embedWith(swapped);
    for (const exchange of held) exchange.embed(swapped);
    await reaches(id, { status: "ready", embeddingModel: "ollama/other" });
    expect(await pages(id, "q=vacation")).toEqual([1]);

    provider.onEmbed = embedWith((text) => [...swapped(text), 0, 0]);
    await expect.poll(() => pages(id, "q=vacation")).toEqual([1]);
  });
});

describe("a server's embedding model", () => {
  async function install(model, onEmbed) {
    const provider = await new ScriptedProvider().start();
    provider.onEmbed = onEmbed;
    const parlor = await (await Parlor.create({ PARLOR_EMBEDDING_MODEL: `openai/${model}` }, provider)).start();
    onTestFinished(() => parlor.server.stop().then(() => provider.stop()));
    return ownerClient(parlor);
  }

  test("gets the prefixes it was trained with, in batches that the server takes", async () => {
    const taken = [];
    let refusals = 0;
    const api = await install("nomic-embed-text", (exchange) => {
      const { input } = exchange.body;
      if (input.length <= 10) return (taken.push(...input), exchange.embed(topicVector));
      refusals++;
      exchange.answer(400, { error: { message: "batch size is invalid, it should not be larger than 10" } });
    });
    const text = Array.from({ length: 80 }, (_, index) => `# Jam ${index}\nAbout jam number ${index}.\n`).join("");
    const id = await api.addCollection(["long.md", text]);
    expect(taken.filter((input) => input.startsWith("search_document: Jam"))).toHaveLength(80);
    expect(refusals).toBe(2);
    await api.ok("GET", `/collections/${id}/search?q=vacation`);
    expect(taken).toContain("search_query: vacation");
  });

  test("is measured once for the similarity that counts as relevant, and a failed measurement stops no search", async () => {
    // On this model's scale a text and its answer lie 0.5 apart, which the usual floor would refuse.
    const pairs = [...probes, ["vacation", "Thirty days off."]];
    function vectorOf(text) {
      const topic = pairs.findIndex((pair) => pair.some((side) => text.endsWith(side)));
      const isQuestion = text === pairs[topic][0];
      return [...pairs.map((_, index) => Number(index === topic)), Number(isQuestion), Number(!isQuestion)];
    }
    let measurements = 0;
    const api = await install("embedder", (exchange) => {
      const isFirstMeasurement = exchange.body.input[0] === probes[0][0] && ++measurements === 1;
      if (isFirstMeasurement) exchange.answer(401, { error: { message: "Not now" } });
      else exchange.embed(vectorOf);
    });
    const id = await api.addCollection(["a.txt", "Thirty days off."]);
    const search = () => api.ok("GET", `/collections/${id}/search?q=vacation`);
    expect(await search()).toMatchObject({ items: [], warnings: [] });
    expect((await search()).items).toMatchObject([{ name: "a.txt", similarity: 0.5 }]);
    await search();
    expect(measurements).toBe(2);
  });
});

test("on a PostgreSQL without pgvector it says so, and goes on by keyword", async () => {
  const [provider, server] = await Promise.all([new ScriptedProvider().start(), startPglite({ withVectors: false })]);
  const parlor = await (
    await Parlor.create({ DATABASE_URL: server.url, PARLOR_EMBEDDING_MODEL: "openai/embedder" }, provider)
  ).start();
  onTestFinished(() => parlor.server.stop().then(() => Promise.all([provider.stop(), server.stop()])));
  const api = await ownerClient(parlor);
  const id = await api.addCollection(["handbook.pdf", readDocument("handbook.pdf")]);
  expect((await api.ok("GET", `/collections/${id}`)).notice).toContain("pgvector is not installed");
  expect(await api.ok("POST", "/generate", { prompt: "Holiday?", collectionIds: [id] })).toMatchObject({
    sources: [{ page: 1 }],
    warnings: [{ code: "KEYWORD_ONLY" }],
  });
});
