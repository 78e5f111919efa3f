import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { FakeWeb } from "@/testing/fakes/fake-web";
import { prose } from "@/testing/fixtures/prose";
import { salesCsv } from "@/testing/fixtures/sales";
import { ownerClient } from "@/testing/harness/people";
import { useService } from "@/testing/harness/use-service";
import { testModels } from "@/testing/models/cache";
import { addModel, createWithEngine } from "@/testing/models/with-engine";

const { chat, isTrained } = testModels();
const web = useService(new FakeWeb());

describe.runIf(isTrained)("with the built-in engine", () => {
  let parlor, api;
  beforeAll(async () => {
    const settings = { PARLOR_LOCAL_CONTEXT: "4096", PARLOR_ALLOW_PRIVATE_URLS: new URL(web.url).host };
    parlor = await (await createWithEngine(settings)).start();
    api = await ownerClient(parlor);
    await addModel(api, chat);
    await api.ok("PATCH", "/preferences", { options: { temperature: 0 } });
  });
  afterEach(() => expect(parlor.faults()).toEqual([]));
  afterAll(() => parlor.server.stop());

  async function askInProject(text, prompt) {
    const fileIds = [(await api.addFile("handbook.txt", text)).id];
    const { id: folderId } = await api.ok("POST", "/folders", { name: `Boat ${text.length}`, fileIds });
    const { id: conversationId } = await api.ok("POST", "/conversations", { title: "Boat", folderId });
    return api.ok("POST", "/generate", { conversationId, prompt, maxTokens: 40 });
  }

  test("a model that calls no tools answers from a search, and the reply lists its pages", async () => {
    await api.ok("PUT", "/web-search", web.setting("searxng"));
    const prompt = "When does the ferry leave Skarvik harbour?";
    const { content, webSources } = await api.ok("POST", "/generate", { prompt, webSearch: true, maxTokens: 40 });
    expect([content, web.queries]).toEqual([expect.stringContaining("9:15"), [prompt]]);
    expect(webSources.map(({ title }) => title)).toContain("Result ferry");
  });

  test("a model that calls no tools gets as many rows of a table as fit, and its reply says so", async () => {
    const fileIds = [(await api.addFile("sales.csv", salesCsv(400))).id];
    const { warnings } = await api.ok("POST", "/generate", { fileIds, prompt: "Total revenue?", maxTokens: 1 });
    expect(warnings.map(({ code }) => code)).toContain("TABLE_PARTLY_SEEN");
  });

  test.each([
    ["whole", 0],
    ["by passages", 60_000],
  ])("a project's chat is answered from its file, sent %s", async (_how, length) => {
    const text = [prose(1, length), "The code of the boathouse door is 4817.", prose(2, length)].join("\n\n");
    const { content, sources } = await askInProject(text, "What is the code of the boathouse door?");
    expect(content).toContain("4817");
    expect(sources[0]).toMatchObject({ name: "handbook.txt" });
  });
});
