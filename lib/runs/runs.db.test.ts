import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { actorOf } from "@/lib/access/accounts/credentials";
import { requireUser } from "@/lib/access/accounts/users";
import { ReplyLog } from "@/lib/base/message/reply-log";
import * as repeating from "@/lib/base/process/repeat";
import { startGeneration } from "@/lib/chat/generate";
import { sendMessage } from "@/lib/chat/turns";
import { createConversation } from "@/lib/conversations/conversations";
import { organize } from "@/lib/conversations/organize";
import { purgeConversations } from "@/lib/conversations/purge";
import { readThread } from "@/lib/conversations/thread";
import { startServices } from "@/lib/entry/boot/start-services";
import { database } from "@/lib/platform/storage/database";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { useInstallation } from "@/testing/harness/use-installation";
import { appendCheckpoints, readCheckpoints } from "./run-store";
import { openRun, requireRun } from "./runs";

const UNREAD_MS = 400;
const provider = new ScriptedProvider();
let actor, services, checkpointPauseMs;
beforeAll(async () => void (await provider.start()));
useInstallation(() => ({ OPENAI_BASE_URL: `${provider.url}/v1` }));
beforeAll(async () => {
  const repeat = vi.spyOn(repeating, "repeat");
  services = await startServices({ leaseMs: 15_000, unreadMs: UNREAD_MS });
  checkpointPauseMs = repeat.mock.calls.find(([name]) => name === "saving live replies")[1];
  repeat.mockRestore();
  actor = await actorOf((await requireUser()).id);
});
afterEach(() => void vi.useRealTimers());
afterAll(() => Promise.all([services.stop(0), provider.stop()]));

test("with no reader, a lone call is cancelled, but not one that is read, nor a conversation's", async () => {
  // The clock stands still until the reader is there, and all three calls have reached the provider.
  vi.useFakeTimers({ toFake: ["Date"] });
  const held = [provider.hold(), provider.hold(), provider.hold()];
  const start = async (conversationId?) =>
    (await startGeneration(actor, { prompt: "Go", conversationId }, { requestId: "test" })).runId;
  const read = await start();
  const inChat = await start((await createConversation(actor)).id);
  (await openRun(actor, read)).subscribe(() => undefined);
  const unread = await start();
  for (const exchange of await Promise.all(held)) exchange.say("So");
  vi.useRealTimers();
  await expect.poll(async () => (await requireRun(actor, unread)).status).toBe("stopped");
  await sleep(UNREAD_MS * 2);
  expect([(await requireRun(actor, read)).status, (await requireRun(actor, inChat)).status]).toEqual([
    "streaming",
    "streaming",
  ]);
});

test("a message that the page sends twice is there once", async () => {
  const call = { requestId: "test" };
  await Promise.all(
    [1, 2].map(() => sendMessage(actor, "made-by-the-page", [call], { id: "message-1", text: "Hello" })),
  );
  expect((await readThread(actor, "made-by-the-page")).messages.map(({ role }) => role)).toEqual(["user", "assistant"]);
  await expect.poll(async () => (await readThread(actor, "made-by-the-page")).messages[1].status).toBe("complete");
});

test("a purge removes deleted conversations with their messages and runs, and no others", async () => {
  async function chat(title) {
    const { id } = await createConversation(actor, title);
    const { runId } = await startGeneration(actor, { prompt: "Go", conversationId: id }, { requestId: "test" });
    await expect.poll(async () => (await requireRun(actor, runId)).status).toBe("complete");
    return id;
  }
  const id = await chat("Old");
  const keptId = await chat("Kept");
  await organize(actor, { ids: [id], action: "delete" });
  await purgeConversations(new Date(Date.now() + 1000));
  await expect(organize(actor, { ids: [id], action: "restore" })).rejects.toThrow("no such conversation");
  const { query, tables } = database();
  expect(
    JSON.stringify([await query.select().from(tables.messages), await query.select().from(tables.runs)]),
  ).not.toContain(id);
  expect((await readThread(actor, keptId)).messages).toHaveLength(2);
});

test("checkpoints are at most 250 ms apart, so that a crash loses less than half a second of a reply", () => {
  expect(checkpointPauseMs).toBeLessThanOrEqual(250);
});

test("checkpoints keep any text, and one that is sent again replaces the first", async () => {
  const odd = 'nul \0, quote ", slash \\u0000, 语言, half \ud83d';
  const save = (...rows) => database().transaction((transaction) => appendCheckpoints(transaction, rows));
  const row = (runId, position, text) => ({ runId, position, parts: [{ type: "text", text }] });
  await save(row("one", 0, "nul"), row("two", 0, "Other"));
  await save(row("one", 0, odd), row("one", odd.length, "\ude00"));
  const log = new ReplyLog([]);
  await readCheckpoints(database().query, "one", log);
  expect(log.since(0)).toEqual([{ type: "text", text: `${odd}\ude00` }]);
});
