import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({ PARLOR_MODEL: "openai/alpha" }));

const textOf = async (api, { id }) => (await api.fetch("GET", `/files/${id}/text`)).text();
const NAMES = "name,age\nŚląsk,40\n";
const bytes = iconv.encode(NAMES, "iso-8859-2");

test("an unsure guess is said to the user and the model, and a chosen encoding holds for text, tables, search and export", async () => {
  const file = await app.api.addFile("names.csv", bytes);
  expect(file.otherEncodings.length).toBeGreaterThan(0);
  const conversationId = await app.api.newConversation("Names");
  await app.api.ok("POST", "/generate", { conversationId, prompt: "Read", fileIds: [file.id] });
  expect(app.provider.requests.at(-1).body.messages[0].content).toContain("encoding is a guess");
  const { id } = await app.api.ok("POST", "/collections", { name: "Names", fileIds: [file.id] });

  const inGreek = iconv.decode(bytes, "windows-1253");
  const word = inGreek.split(/[\n,]/)[2];
  const changed = await app.api.ok("PATCH", `/files/${file.id}`, { encoding: "windows-1253" });
  expect([changed.encoding, changed.otherEncodings, await textOf(app.api, file)]).toEqual([
    "windows-1253",
    undefined,
    inGreek,
  ]);
  expect(
    (await app.api.ok("POST", "/tables/query", { fileIds: [file.id], sql: "select name from names" })).rows,
  ).toEqual([[word]]);
  await expect
    .poll(async () => (await app.api.ok("GET", `/collections/${id}/search?q=age`)).items)
    .toMatchObject([{ text: inGreek }]);

  const member = await addMember(app.parlor, "member@example.com");
  const exported = await app.api.fetch("GET", `/conversations/${conversationId}/export?format=json`);
  await member.ok("POST", "/import", Buffer.from(await exported.arrayBuffer()));
  expect(await textOf(member, (await member.ok("GET", "/files")).items[0])).toBe(inGreek);
});

test("an upload can name its encoding, and only a text file has one", async () => {
  const form = new FormData();
  form.append("file", new File([bytes], "names.txt"));
  const [file] = (await app.api.ok("POST", "/files?encoding=iso-8859-2", form)).items;
  expect(await textOf(app.api, file)).toBe(NAMES);
  const rtf = await app.api.addFile("a.rtf", String.raw`{\rtf1 Hello}`);
  expect((await app.api.call("PATCH", `/files/${rtf.id}`, { encoding: "koi8-r" })).body.message).toContain(
    "not a text file",
  );
});
