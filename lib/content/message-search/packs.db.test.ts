import { eq, inArray } from "drizzle-orm";
import { expect, test } from "vitest";
import { largeExport, WORDS } from "@/bench/large-export";
import { bucketOf, placesOf } from "@/db/postings";
import { recall } from "@/lib/content/memory/recall";
import { createFolder } from "@/lib/conversations/folders";
import { organize } from "@/lib/conversations/organize";
import { purgeConversations } from "@/lib/conversations/purge";
import { database } from "@/lib/platform/storage/database";
import { newUser, useImporter } from "@/testing/harness/use-importer";
import { search } from "./search";
import { reindexMessage } from "./search-index";
import { tokensOf } from "./tokens";

const importBytes = useImporter();

/** Chats of 20 messages. Ten are too few for a pack, and thirty are enough. */
const chatsOf = (from, to) => JSON.parse(Buffer.concat([...largeExport(from, to, 20)]));
const nodesOf = (chat) => Object.values(chat.mapping);
const importChats = (actor, chats) => importBytes(actor, JSON.stringify(chats));

function packsOf({ userId }) {
  const { query, tables } = database();
  return query.select().from(tables.searchPacks).where(eq(tables.searchPacks.userId, userId));
}

async function idsOf({ userId }) {
  const { query, tables } = database();
  const rows = await query.select().from(tables.conversations).where(eq(tables.conversations.userId, userId));
  return rows.sort((first, second) => first.createdAt - second.createdAt).map(({ id }) => id);
}

/** How many places of the user's packs have a word. */
async function storedPlaces(actor, word) {
  const { query, tables } = database();
  const [token] = tokensOf(actor, word, "query");
  const packIds = (await packsOf(actor)).map(({ id }) => id);
  const rows = await query.select().from(tables.searchBuckets).where(inArray(tables.searchBuckets.packId, packIds));
  return rows.filter(({ bucket }) => bucket === bucketOf(token)).flatMap(({ postings }) => placesOf(postings, token))
    .length;
}

async function pagesOf(actor, input, count = 3) {
  const hits = [];
  for (let cursor, page = 0; cursor !== null && page < count; page++) {
    const { items, nextCursor } = await search(actor, { ...input, cursor, limit: 25 });
    hits.push(...items.map(({ title, snippet, createdAt }) => [title, snippet, createdAt]));
    cursor = nextCursor;
  }
  return hits;
}

test("packs give the hits of the engine's own index, in the same order", async () => {
  // Each chat lasts as long as all of them, so that every pack covers the same days.
  const chats = chatsOf(0, 160);
  chats.forEach((chat, number) =>
    nodesOf(chat).forEach(({ message }, index) => (message.create_time = 1.6e9 + index * 86_400 + number)),
  );
  const packed = await newUser();
  const plain = await newUser();
  for (let from = 0; from < 150; from += 30) await importChats(packed, chats.slice(from, from + 30));
  await importChats(packed, chats.slice(150));
  for (let from = 0; from < 160; from += 10) await importChats(plain, chats.slice(from, from + 10));
  expect([(await packsOf(packed)).length, (await packsOf(plain)).length]).toEqual([5, 0]);

  const folders = new Map();
  for (const actor of [packed, plain]) {
    const { id: folderId } = await createFolder(actor, "Some");
    const ids = (await idsOf(actor)).filter((_, index) => [4, 70, 155].includes(index));
    await organize(actor, { ids, action: "move", folderId });
    folders.set(actor, folderId);
  }
  const queries = [...Object.values(WORDS), "d", "xylo", "dede kide", '"the dede"', "周", "sozu the pe", "bach"];
  for (const q of queries) {
    const expected = await pagesOf(plain, { q });
    expect([q, expected.length > 0, await pagesOf(packed, { q })]).toEqual([q, true, expected]);
    const days = { q, from: "2020-09-13", to: "2020-09-16" };
    expect(await pagesOf(packed, days)).toEqual(await pagesOf(plain, days));
    expect(await pagesOf(packed, { q, folderId: folders.get(packed) })).toEqual(
      await pagesOf(plain, { q, folderId: folders.get(plain) }),
    );
  }
  expect(await pagesOf(packed, { q: "the", folderId: folders.get(packed) })).not.toEqual([]);
  expect(await pagesOf(await newUser(), { q: "the" })).toEqual([]);
  expect(await recall(packed, WORDS.rare, { exceptId: "" })).toMatchObject([
    { text: expect.stringContaining(WORDS.rare) },
  ]);
});

test("deleting a chat takes its words out of the pack, and the last chat takes the pack along", async () => {
  const actor = await newUser();
  await importChats(actor, chatsOf(0, 30));
  const [first, ...rest] = await idsOf(actor);
  const before = await pagesOf(actor, { q: "the" });
  expect(await storedPlaces(actor, WORDS.rare)).toBe(1);

  await organize(actor, { ids: [first], action: "purge" });
  expect([await storedPlaces(actor, WORDS.rare), await pagesOf(actor, { q: WORDS.rare })]).toEqual([0, []]);
  expect(await pagesOf(actor, { q: "the" })).toEqual(before);
  expect(await packsOf(actor)).toMatchObject([{ staleMark: null }]);

  await organize(actor, { ids: rest, action: "purge" });
  expect(await packsOf(actor)).toEqual([]);
});

test("a changed message is found once, by its new words, and its old ones go with the next purge", async () => {
  const actor = await newUser();
  await importChats(actor, chatsOf(0, 30));
  const [{ messageId: id, conversationId, createdAt }] = (await search(actor, { q: WORDS.rare, limit: 5 })).items;
  const { query, transaction, tables } = database();
  const parts = [{ type: "text", text: "a xylophone" }];
  await query.update(tables.messages).set({ parts }).where(eq(tables.messages.id, id));
  await transaction((each) =>
    reindexMessage(each, actor, { id, conversationId, createdAt: new Date(createdAt), parts }),
  );
  expect([(await pagesOf(actor, { q: "xylo" })).length, await pagesOf(actor, { q: WORDS.rare })]).toEqual([1, []]);

  await purgeConversations(new Date(0));
  expect([await storedPlaces(actor, WORDS.rare), (await pagesOf(actor, { q: "xylo" })).length]).toEqual([0, 1]);
});

test("a chat that comes again while its first copy is being written is stored and indexed once", async () => {
  const actor = await newUser();
  const chats = chatsOf(0, 30);
  const result = await importChats(actor, [...chats, ...chats, ...chatsOf(30, 60)]);
  expect(result).toMatchObject({ imported: 60, skipped: 30, failed: [] });
  await purgeConversations(new Date(0));
  expect([await storedPlaces(actor, WORDS.rare), (await pagesOf(actor, { q: WORDS.rare })).length]).toEqual([1, 1]);
  expect(await pagesOf(actor, { q: nodesOf(chatsOf(59, 60)[0])[1].message.content.parts[0] })).toHaveLength(1);
});
