import { expect, test } from "vitest";
import { readDocument } from "@/lib/conversations/chat-documents";
import { listConversations } from "@/lib/conversations/conversations";
import { publicMessage } from "@/lib/conversations/public-message";
import { readThread } from "@/lib/conversations/thread";
import { listData, readData } from "@/testing/fixtures/public-data";
import { zipOf } from "@/testing/fixtures/zips";
import { newUser, useImporter } from "@/testing/harness/use-importer";

const importBytes = useImporter();
const files = listData("exports").filter((name) => !name.endsWith(".expect.json"));

const forms = {
  "as it is": (bytes) => bytes,
  "with a byte-order mark": (bytes) => `\uFEFF${bytes}`,
  "as UTF-16": (bytes) => Buffer.from(`\uFEFF${bytes}`, "utf16le"),
  "as big-endian UTF-16 in a zip": (bytes) =>
    zipOf({ "a/export.json": Buffer.from(`\uFEFF${bytes}`, "utf16le").swap16() }),
  "in a zip": (bytes) => zipOf({ "conversations.json": bytes }),
};

async function branchesOf(actor) {
  const { items } = await listConversations(actor, { limit: 100 });
  return new Map(
    await Promise.all(
      items.map(async ({ id, title }) => [title, (await readThread(actor, id)).messages.map(publicMessage)]),
    ),
  );
}

test("all exports are found", () => expect(files).toHaveLength(13));

test.each(files.flatMap((name) => Object.keys(forms).map((form) => [name, form])))(
  "%s %s matches its expectation, and is not imported twice",
  async (name, form) => {
    const { conversationCount, conversations } = JSON.parse(
      readData("exports", name.replace(".json", ".expect.json")).toString(),
    );
    const filled = conversations.filter(({ messageCount }) => messageCount > 0);
    const actor = await newUser();
    expect(await importBytes(actor, await forms[form](readData("exports", name)))).toMatchObject({
      imported: filled.length,
      skipped: conversationCount - filled.length,
      failed: [],
    });
    expect(await importBytes(actor, readData("exports", name))).toMatchObject({
      imported: 0,
      skipped: conversationCount,
    });

    const branches = await branchesOf(actor);
    for (const { title, messageCount, first, last } of filled) {
      const spoken = branches.get(title).filter(({ content }) => content.trim());
      expect(spoken).toHaveLength(messageCount);
      // The expectations still hold citation marks.
      for (const [message, { role, text }] of [
        [spoken[0], first],
        [spoken.at(-1), last],
      ]) {
        expect([message.role, message.content.trim().startsWith(text.replace(/[\ue200-\ue204]/g, ""))], text).toEqual([
          role,
          true,
        ]);
      }
      expect(JSON.stringify(branches.get(title))).not.toContain("DALL·E displayed");
      expect(spoken.map(({ content }) => content).join()).not.toMatch(
        /[\ue200-\ue204]|【\d+†|turn0search|<ant(Thinking|Artifact)|<details|\[removed\]/,
      );
    }
  },
);

test.each([
  [
    "chatgpt/code-reasoning.json",
    "CSV Data Analysis Insights",
    { model: "o1-preview", reasoning: expect.stringContaining("Identifying patterns") },
  ],
  [
    "chatgpt/web-citations.json",
    "Seoul Weather Early October",
    {
      content: expect.stringContaining("([weather-atlas.com](https://"),
      toolCalls: [{ name: "browser" }, { name: "browser" }],
    },
  ],
  [
    "claude/thinking.json",
    "Thinking Demo",
    { createdAt: "2025-01-01T00:00:05.000Z", reasoning: expect.stringContaining("greeting") },
  ],
  [
    "claude/artifacts-out-of-order.json",
    "LLM Pricing Calculator",
    {
      content: expect.stringContaining('```html title="llm-pricing-calculator"\n'),
      reasoning: expect.stringMatching(/\w/),
    },
  ],
  [
    "open-webui/reasoning-tools.json",
    "Chat with reasoning",
    { model: "deepseek-r1", reasoning: expect.stringContaining("150 + 105") },
  ],
  [
    "open-webui/reasoning-tools.json",
    "Chat with tool call",
    { toolCalls: [{ arguments: { city: "Paris" } }], toolResults: [{ result: "Paris: 18C, rain" }] },
  ],
  ["open-webui/bare-chat.json", "🧠 Goldwater Rule Ethics", { usage: { totalTokens: 336 } }],
])("the last reply of %s, %s, keeps what came with it", async (name, title, fields) => {
  const actor = await newUser();
  await importBytes(actor, readData("exports", name));
  expect((await branchesOf(actor)).get(title).at(-1)).toMatchObject(fields);
});

test("a real Claude artifact is one document, with a version for each time that it was written", async () => {
  const actor = await newUser();
  const bytes = readData("exports", "claude/artifacts-out-of-order.json");
  await importBytes(actor, bytes);
  const { items } = await listConversations(actor, { limit: 100 });
  const { id } = items.find(({ title }) => title === "LLM Pricing Calculator");
  const { language, versions } = await readDocument(actor, id, "llm-pricing-calculator");
  const written = String(bytes).split('identifier=\\"llm-pricing-calculator\\"').length - 1;
  expect([language, versions.length]).toEqual(["html", written]);
});

test.each(["chatgpt/branches-images.json", "librechat/flat-branches.json"])("%s keeps its branches", async (name) => {
  const actor = await newUser();
  await importBytes(actor, readData("exports", name));
  const { messages } = await readThread(actor, (await listConversations(actor, { limit: 1 })).items[0].id);
  expect(messages[0].versions).toHaveLength(2);
});
