import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { jobsDone } from "@/testing/harness/jobs-done";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();

function runSql(statement: string, ...values: unknown[]) {
  const connection = new Sqlite(join(app.parlor.settings.PARLOR_DATA_DIR, "parlor.db"));
  const prepared = connection.prepare(statement);
  const result = prepared.reader ? prepared.all(values) : prepared.run(values);
  connection.close();
  return result;
}
/** Makes the database refuse a change for good, as it refuses a value that is too long. */
const refuse = (change: string, condition: string) =>
  runSql(`create trigger "${change}" before ${change} when ${condition} begin select raise(abort, 'never'); end`);

async function begin(title: string, words: string) {
  const conversationId = await app.api.newConversation(title);
  const held = app.provider.hold();
  const stream = await app.api.stream({ conversationId, prompt: "Go" });
  const exchange = (await held).say(words);
  return { conversationId, stream, exchange, runId: await stream.runId() };
}
const checkpointed = (runId) =>
  expect.poll(() => runSql("select 1 from checkpoints where run_id = ?", runId)).not.toEqual([]);
const replyOf = async ({ conversationId }) => (await app.api.messages(conversationId))[1];

test("a reply that can never be saved whole ends, keeps its words, and says so", async () => {
  await app.isolate({});
  refuse("update on messages", "new.parts like '%tool_result%'");
  const conversationId = await app.api.newConversation("Unsavable");
  app.provider.next(calls(["calculator", { expression: "1 + 1" }]), says("It is two."));
  const stream = await app.api.stream({ conversationId, prompt: "Go", tools: ["calculator"] });
  expect(await stream.outcome()).toMatchObject({ type: "error", details: { cause: "unsaved" } });
  expect(await replyOf({ conversationId })).toMatchObject({ status: "failed", content: "It is two." });
  expect(runSql("select count(*) as requests from usage_records where purpose = 'reply'")).toEqual([{ requests: 2 }]);
});

test("a reply whose checkpoints or records cannot be saved costs other replies nothing, and is saved at its end", async () => {
  await app.isolate({});
  refuse("insert on checkpoints", "new.parts like '%poison%'");
  refuse("insert on record_chunks", "new.scope in (select id from conversations where title like '%Bad%')");
  const bad = await begin("Bad", "poison");
  const good = await begin("Good", "Fine");
  await checkpointed(good.runId);
  await expect.poll(() => runSql("select 1 from record_chunks where run_id = ?", good.runId)).not.toEqual([]);
  bad.exchange.finish();
  expect(await bad.stream.outcome()).toMatchObject({ type: "done" });
  expect(await replyOf(bad)).toMatchObject({ status: "complete", content: "poison" });
});

test("an abandoned reply that cannot be read is ended with what is left, and the others are swept too", async () => {
  await app.isolate({});
  const replies = [await begin("First", "One"), await begin("Second", "Two"), await begin("Third", "Three")];
  for (const { runId } of replies) await checkpointed(runId);
  await app.parlor.server.stop();
  runSql("insert into checkpoints values (?, 3, 'not JSON')", replies[1].runId);
  await app.parlor.start();
  await expect.poll(() => runSql("select 1 from runs where status = 'streaming'")).toEqual([]);
  expect(await Promise.all(replies.map(replyOf))).toMatchObject([
    { status: "interrupted", content: "One" },
    { status: "failed", content: "Two", error: { details: { cause: "unsaved" } } },
    { status: "interrupted", content: "Three" },
  ]);
});

test("a conversation that cannot be purged stops neither the rest of the trash, nor later purges, nor retention", async () => {
  await app.isolate({});
  const ids = {};
  for (const title of ["Stuck", "Trashed", "Idle", "Half forked"]) ids[title] = await app.api.newConversation(title);
  await app.api.ok("PUT", "/retention", { days: 30 });
  await jobsDone(app.parlor);
  await app.parlor.server.stop();
  runSql("update conversations set deleted_at = 1 where id in (?, ?)", ids.Stuck, ids.Trashed);
  runSql("update conversations set updated_at = 1 where id = ?", ids.Idle);
  runSql("update conversations set deleted_at = ?, busy_since = 1 where id = ?", Date.now(), ids["Half forked"]);
  runSql("insert into audit_events (id, created_at, action) values ('old', 1, 'settings.changed')");
  refuse("delete on conversations", `old.id = '${ids.Stuck}'`);
  await app.parlor.start();
  await expect.poll(() => runSql("select id from conversations"), { timeout: 20_000 }).toEqual([{ id: ids.Stuck }]);
  expect(runSql("select 1 from audit_events where id = 'old'")).toEqual([]);
  expect(app.parlor.server.stderr).toMatch(/"what":"trash".*a purge failed/);
});

test("while another process holds the write lock, reads and health answer, and a message is saved afterwards", async () => {
  const conversationId = await app.api.newConversation("Locked");
  // This key has never been used, so its first use is also a write.
  const reader = await app.parlor.client();
  const other = new Sqlite(join(app.parlor.settings.PARLOR_DATA_DIR, "parlor.db")).exec("begin immediate");
  const asking = app.api.ok("POST", "/generate", { conversationId, prompt: "Go" });
  expect((await reader.ok("GET", "/api/health")).status).toBe("ok");
  expect(await reader.messages(conversationId)).toEqual([]);
  other.close();
  expect((await asking).content).toBe("You said: Go");
});
