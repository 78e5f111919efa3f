import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createId } from "@/lib/base/create-id";
import { usageOf } from "@/lib/base/message/parts";
import {
  changeConversation,
  createConversation,
  listConversations,
  requireConversation,
} from "@/lib/conversations/conversations";
import { createFolder, listFolders } from "@/lib/conversations/folders";
import { insertMessages } from "@/lib/conversations/insert-messages";
import { exportHistory } from "@/lib/features/exports/exports";
import { readRecord } from "@/lib/features/exports/record";
import { writeZip } from "@/lib/features/exports/write-zip";
import { database } from "@/lib/platform/storage/database";
import { newUser, useImporter } from "@/testing/harness/use-importer";

const importBytes = useImporter();

const text = fc
  .array(fc.constantFrom("a", " ", "\n", '"', "\\", "]}", "\u0000", "\ud83d", "周", "<think>", "```"))
  .map((pieces) => pieces.join(""));
const kind = (type, fields = {}) => fc.record({ type: fc.constant(type), ...fields }, { noNullPrototype: true });
const part = fc.oneof(
  kind("text", { text }),
  kind("reasoning", { text }),
  kind("reasoning_end", { providerData: text.map((signature) => ({ anthropic: { signature } })) }),
  kind("tool_call", { id: text, name: text, arguments: text.map((city) => ({ city, at: [1, null] })) }),
  kind("tool_result", { id: text, result: fc.oneof(text, fc.constant(null), fc.nat()) }),
  kind("attachment", { name: text, text }),
  kind("reclassify"),
  kind("continued"),
);
const outcome = fc.tuple(fc.nat(), text).map(([count, message]) => ({
  finishReason: count % 2 ? "length" : null,
  error: count % 2 ? null : { code: "X", message },
  usage: usageOf(count, 1),
  warnings: [{ code: "W", message }],
  firstTokenMs: 3,
  durationMs: count,
}));
const message = fc.record({
  above: fc.nat(),
  role: fc.constantFrom("user", "assistant"),
  status: fc.constantFrom("complete", "stopped", "interrupted", "failed"),
  model: fc.constantFrom(null, "a/b"),
  createdAt: fc.nat(3).map((second) => new Date(1.7e12 + second * 1000)),
  outcome: fc.option(outcome),
  parts: fc.array(part, { maxLength: 4 }),
});
const conversation = fc.record({
  title: text.map((title) => `T${title}`),
  pinned: fc.boolean(),
  archived: fc.boolean(),
  filed: fc.boolean(),
  leaf: fc.nat(),
  messages: fc.array(message, { maxLength: 12 }),
});

async function store(actor, folderId, { title, pinned, archived, filed, leaf, messages }) {
  const { id: conversationId } = await createConversation(actor, title);
  const rows = [];
  for (const { above, ...fields } of messages) {
    const parent = rows[above % (rows.length + 1)];
    rows.push({ ...fields, id: createId(), conversationId, parentId: parent?.id, depth: (parent?.depth ?? -1) + 1 });
  }
  await database().transaction(async (transaction) => {
    await insertMessages(transaction, actor, rows);
    await changeConversation(transaction, actor, conversationId, {
      pinned,
      archived,
      model: "a/b",
      folderId: filed ? folderId : null,
      leafId: rows[leaf % rows.length]?.id,
    });
  });
}

/** Everything but ids, with each message's children inside it, in order. */
async function treesOf(actor) {
  const listed = await Promise.all(["chats", "archive"].map((view) => listConversations(actor, { limit: 10, view })));
  const trees = listed
    .flatMap(({ items }) => items)
    .map(async ({ id }) => {
      const { conversation, folder, rows } = await readRecord(
        await requireConversation(actor, id),
        await listFolders(actor),
      );
      const under = (parent) =>
        rows
          .filter(({ parentId }) => parentId === parent)
          .map(({ id, role, status, model, createdAt, outcome, parts }) => ({
            role,
            status,
            model,
            createdAt,
            outcome,
            parts,
            current: id === conversation.leafId,
            children: under(id),
          }));
      const { title, titleSource, model, pinned, archived, createdAt, updatedAt } = conversation;
      return { title, titleSource, model, pinned, archived, createdAt, updatedAt, folder, children: under(null) };
    });
  return Promise.all(trees);
}

test("an export, imported by somebody with no history, gives the same trees, and brought back adds nothing", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(conversation, { minLength: 1, maxLength: 3 }), async (conversations) => {
      const first = await newUser();
      const second = await newUser();
      const folder = await createFolder(first, "Notes");
      for (const each of conversations) await store(first, folder.id, each);
      expect(await importBytes(second, await buffer(writeZip(exportHistory(first))))).toMatchObject({
        imported: conversations.length,
        failed: [],
      });
      expect(new Set(await treesOf(second))).toEqual(new Set(await treesOf(first)));
      expect((await importBytes(first, await buffer(writeZip(exportHistory(second))))).imported).toBe(0);
    }),
    { numRuns: 40 },
  );
});
