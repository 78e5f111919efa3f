import { expect, test } from "vitest";
import { listConversations } from "@/lib/conversations/conversations";
import { organize } from "@/lib/conversations/organize";
import { newUser, useImporter } from "@/testing/harness/use-importer";
import { BATCH_WEIGHT, BatchWriter } from "./batch-writer";
import { settleTree } from "./settle-tree";
import { prepareBatch, storeConversations } from "./store-conversations";

useImporter();

const arrivalOf = (key) => ({
  ...settleTree({ key, title: key, messages: [{ key: "1", role: "user", parts: [{ type: "text", text: "Hi" }] }] }),
  folderId: null,
});
const listed = async (actor) => (await listConversations(actor, { limit: 10 })).items;

test("batches that are waiting when an import is cancelled are not written", async () => {
  const actor = await newUser();
  const controller = new AbortController();
  const writer = new BatchWriter(actor, async () => controller.abort(), controller.signal);
  async function writeAll() {
    for (const key of ["a", "b", "c"]) await writer.add(arrivalOf(key), BATCH_WEIGHT);
    await writer.flush();
  }
  await expect(writeAll()).rejects.toThrow(/aborted/);
  await writer.settled();
  expect(await listed(actor)).toMatchObject([{ title: "a" }]);
});

test("a chat that is deleted for good while its batch waits is imported anew", async () => {
  const actor = await newUser();
  await storeConversations(actor, await prepareBatch(actor, [arrivalOf("a")]));
  const again = await prepareBatch(actor, [arrivalOf("a")]);
  await organize(actor, { ids: [(await listed(actor))[0].id], action: "purge" });
  expect([await storeConversations(actor, again), await listed(actor)]).toMatchObject([1, [{ title: "a" }]]);
});
