import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { largeExport } from "@/bench/large-export";
import { inDatabase } from "@/testing/harness/in-database";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const exportOf = (messages) => Buffer.concat([...largeExport(0, 1, messages)]);
const listed = async (api, view = "chats") => (await api.ok("GET", `/conversations?view=${view}`)).items;
const contents = async (api, id) => (await api.messages(id)).map(({ content }) => content);
const rowsOf = (conversationId) =>
  inDatabase(app.parlor, async ({ query, tables: { messages, searchEntries } }) => {
    const count = async (table) =>
      (await query.select().from(table).where(eq(table.conversationId, conversationId))).length;
    return [await count(messages), await count(searchEntries)];
  });

test("a long chat is seen whole or not at all while it is imported and forked, and is deleted whole", async () => {
  const api = await addMember(app.parlor, "long@example.com");
  const seen = new Set();
  async function watching(work) {
    let isDone = false;
    const done = work.finally(() => (isDone = true));
    while (!isDone) {
      for (const { id } of await listed(api))
        seen.add((await api.ok("GET", `/api/page/threads/${id}?limit=1`)).messages[0]?.parts[0].text);
      for (const { id } of await listed(api, "trash")) seen.add(`${id} in the trash`);
    }
    return done;
  }
  expect(await watching(api.ok("POST", "/import", exportOf(4001)))).toMatchObject({ imported: 1, failed: [] });
  const [{ id }] = await listed(api);
  const messages = await api.messages(id);
  const fork = await watching(api.ok("POST", `/conversations/${id}/messages/${messages.at(-1).id}/fork`));
  expect([messages.length, [...seen]]).toEqual([4001, [messages.at(-1).content]]);
  expect(await contents(api, fork.id)).toEqual(messages.map(({ content }) => content));

  expect(await rowsOf(id)).toEqual([4001, 4002]);
  await api.ok("POST", "/conversations/bulk", { ids: [id], action: "purge" });
  expect(await rowsOf(id)).toEqual([0, 0]);
  expect((await api.ok("GET", "/search?q=xylograph")).items.map(({ conversationId }) => conversationId)).toEqual([
    fork.id,
  ]);
});

test("two imports of a long chat at once store it once, and so do two of its longer version", async () => {
  const api = await addMember(app.parlor, "twice@example.com");
  for (const length of [4000, 5000]) {
    const file = exportOf(length);
    const results = await Promise.all([api.ok("POST", "/import", file), api.ok("POST", "/import", file)]);
    expect(results.flatMap(({ failed }) => failed)).toEqual([]);
    const [{ id }, ...others] = await listed(api);
    expect([others, await rowsOf(id), (await api.messages(id)).length]).toEqual([[], [length, length + 1], length]);
  }
});

test("importing again finishes a merge that was cut off before it moved the end of the chat", async () => {
  const api = await addMember(app.parlor, "cut@example.com");
  await api.ok("POST", "/import", exportOf(10));
  const [{ id }] = await listed(api);
  const leafId = (await api.messages(id))[5].id;
  await inDatabase(app.parlor, ({ query, tables: { conversations } }) =>
    query.update(conversations).set({ leafId }).where(eq(conversations.id, id)),
  );
  expect(await api.ok("POST", "/import", exportOf(10))).toMatchObject({ imported: 1 });
  expect(await api.messages(id)).toHaveLength(10);
});
