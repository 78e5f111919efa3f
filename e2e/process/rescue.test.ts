import { existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { says } from "@/testing/fakes/tool-scripts";
import { addMember } from "@/testing/harness/people";
import { temporaryFolder } from "@/testing/harness/programs";
import { useParlor } from "@/testing/harness/use-parlor";

const PAGE_BYTES = 4096;
const app = useParlor();
const file = () => join(app.parlor.settings.PARLOR_DATA_DIR, "parlor.db");
const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => [
        join(parentPath, name).slice(folder.length + 1),
        readFileSync(join(parentPath, name), "utf8"),
      ]),
  );

/** Three turns, each of whose replies fills most of a page. */
async function addChat(title, api = app.api) {
  const conversationId = await api.newConversation(title);
  for (const turn of [1, 2, 3]) {
    app.provider.next(says(`Reply ${turn} of ${title}. ${"word ".repeat(600)}`));
    await api.ok("POST", "/generate", { conversationId, prompt: `Question ${turn} of ${title}` });
  }
}

async function install(settings = {}) {
  await app.isolate(settings);
  for (const title of ["Ant", "Bee", "Cat", "Dog", "Elk", "Fox"]) await addChat(title);
}

/** Overwrites the page that holds a text. */
function damage(text) {
  const bytes = readFileSync(file());
  const start = Math.floor(bytes.indexOf(text) / PAGE_BYTES) * PAGE_BYTES;
  writeFileSync(file(), bytes.fill(0xab, start, start + PAGE_BYTES));
}

/** Overwrites each copy of a text with zeros, which SQLite does not notice. */
function garble(text) {
  const bytes = readFileSync(file());
  for (let at; (at = bytes.indexOf(text)) >= 0;) bytes.fill(0, at, at + text.length);
  writeFileSync(file(), bytes);
}

async function rescue() {
  const folder = temporaryFolder();
  const before = readFileSync(file());
  const output = await app.parlor.run(["rescue", folder]).output();
  expect(readFileSync(file()).equals(before)).toBe(true);
  return { output, files: filesIn(folder) };
}

test("from a sound database, even an encrypted one, rescue writes what export does, and others' chats apart", async () => {
  await install({ PARLOR_ENCRYPTION_KEY: "ab".repeat(32) });
  await addChat("Theirs", await addMember(app.parlor, "member@example.com"));
  const exported = temporaryFolder();
  await app.parlor.server.stop("SIGTERM");
  await app.parlor.run(["export", exported]).output();
  const { output, files } = await rescue();
  const { own = [], others } = Object.groupBy(Object.entries(files), ([name]) =>
    name.startsWith("others/") ? "others" : "own",
  );
  expect(Object.fromEntries(own)).toEqual(filesIn(exported));
  expect(others.map(([name]) => name)).toContainEqual(
    expect.stringMatching(/^others\/member@example.com .*\/json\/.* Theirs /),
  );
  expect(output).toMatch(/Rescued 6 conversations[^]*No loss was found/);
});

test("with a damaged page, export and backup point to rescue, which saves all the rest and names the loss", async () => {
  await install();
  await app.parlor.server.stop("SIGTERM");
  damage('"text":"Reply 2 of Cat');
  for (const command of ["export", "backup"])
    expect(await app.parlor.run([command, join(temporaryFolder(), "out")]).result()).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/damaged.*"parlor rescue DIR"/),
    });

  const { output, files } = await rescue();
  expect(output.split("\n").slice(1)).toEqual([
    expect.stringMatching(/^"Cat" has lost [12] messages?\.$/),
    "Parts of these tables could not be read: messages.",
  ]);
  const markdown = Object.entries(files).flatMap(([name, body]) => (name.endsWith(".md") ? body : []));
  expect(markdown.join().match(/Reply \d of \w+/g)).toHaveLength(17);
  expect(markdown.find((body) => body.startsWith("# Cat"))).toMatch(
    /Reply 1 of Cat[^]*could not be read[^]*Reply 3 of Cat/,
  );

  await app.parlor.server.stop();
  rmSync(app.parlor.settings.PARLOR_DATA_DIR + "/parlor.db");
  for (const [name, body] of Object.entries(files).filter(([name]) => name.includes("Cat") && name.endsWith(".json"))) {
    const path = join(temporaryFolder(), name.slice(5));
    writeFileSync(path, body);
    expect(await app.parlor.run(["import", path]).output()).toMatch(/Imported 1,/);
  }
});

test("messages are rescued even if their conversations' rows are lost, or the file is cut short", async () => {
  await install();
  await app.parlor.server.stop("SIGTERM");
  damage('"Elk"user');
  truncateSync(file(), readFileSync(file()).length - PAGE_BYTES);
  const { output, files } = await rescue();
  expect(output).toMatch(/Rescued 6 conversations[^]*"Rescued chat \w+" has lost its title/);
  expect(Object.values(files).join()).toMatch(/Reply 3 of Elk/);
});

test("an empty database beside a secret is refused and left alone, and a missing one is warned of", async () => {
  await app.isolate({});
  await app.parlor.server.stop("SIGTERM");
  truncateSync(file());
  expect(await app.parlor.run([]).result()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/parlor.db is empty.*parlor restore/),
  });
  writeFileSync(`${file()}-wal`, "the last writes");
  expect((await app.parlor.run(["rescue", temporaryFolder()]).result()).stderr).toMatch(/parlor.db is empty/);
  expect(readFileSync(file())).toHaveLength(0);
  expect(readFileSync(`${file()}-wal`, "utf8")).toBe("the last writes");

  rmSync(file());
  await app.parlor.start();
  await app.parlor.server.printed(/a secret but no database/);
  expect(existsSync(file())).toBe(true);
});

test("damage to the list of tables is named, and a damaged first page is not said to be curable", async () => {
  await app.isolate({});
  await addChat("Ant");
  await app.parlor.server.stop("SIGTERM");
  damage("CREATE TABLE `usage_totals`");
  expect((await rescue()).output).toMatch(/could not be read: sqlite_schema/);
  damage("CREATE TABLE `conversations`");
  expect(await app.parlor.run(["rescue", temporaryFolder()]).result()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/No conversation could be found.*sqlite_schema.*"\.recover"/),
  });
  damage("SQLite format 3");
  const { code, stderr } = await app.parlor.run(["rescue", temporaryFolder()]).result();
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^The start of the database is damaged[^\n]*\.\n$/)]);
});

test("garbled bytes that SQLite does not notice are named: in a branch's last reply, a file and the list of migrations", async () => {
  await app.isolate({});
  const conversationId = await app.api.newConversation("Ant");
  const attachment = await app.api.addFile("notes.txt", "The first line of the notes.");
  app.provider.next(says("The older reply."), says("The newer reply."));
  await app.api.ok("POST", "/generate", { conversationId, prompt: "Read", fileIds: [attachment.id] });
  const [question] = await app.api.messages(conversationId);
  const path = `/conversations/${conversationId}/messages/${question.id}/edit`;
  const { runId } = await app.api.ok("POST", path, { content: "Again" });
  const following = await app.api.follow(runId);
  await following.ended;
  await app.parlor.server.stop("SIGTERM");
  for (const text of ["older reply", "line of the notes", "0002-search"]) garble(text);

  expect((await rescue()).output.split("\n")[1]).toBe('"Ant" has lost 1 message, the file "notes.txt".');
});

test("a backup is not restored over a damaged database, and a rescue adds only what the backup lacks", async () => {
  await app.isolate({});
  await addChat("Ant");
  const backup = join(temporaryFolder(), "backup");
  await app.parlor.run(["backup", backup]).output();
  const [{ id }] = (await app.api.ok("GET", "/conversations")).items;
  const saved = await app.api.messages(id);
  await app.api.ok("POST", "/generate", { conversationId: id, prompt: "After the backup" });
  const texts = (await app.api.messages(id)).map(({ content }) => content);
  await app.parlor.server.stop("SIGTERM");

  const sound = readFileSync(file());
  garble("Reply 1 of Ant");
  expect((await app.parlor.run(["export", temporaryFolder()]).result()).stderr).toMatch(/damaged.*parlor rescue/);
  damage("CREATE TABLE `users`");
  expect((await app.parlor.run(["restore", backup]).result()).stderr).toMatch(/Name an empty folder/);

  writeFileSync(file(), sound);
  const connection = new Sqlite(file());
  connection.pragma("foreign_keys = OFF");
  for (const lost of saved.slice(2, 5)) connection.prepare("delete from messages where id = ?").run(lost.id);
  connection.close();
  const { output, files } = await rescue();
  expect(output).toMatch(/"Ant" has lost 3 messages/);
  const path = join(temporaryFolder(), "rescued.json");
  writeFileSync(path, Object.entries(files).find(([name]) => name.startsWith("json/"))[1]);

  truncateSync(file());
  await app.parlor.run(["restore", backup]).output();
  await app.parlor.run(["import", path]).output();
  await app.parlor.start();
  const { messages } = await app.api.ok("GET", `/conversations/${id}/export?format=json`);
  expect(messages.map(({ content }) => content)).toEqual(texts);
});
