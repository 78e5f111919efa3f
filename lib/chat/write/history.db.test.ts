import { afterAll, beforeAll, expect, test } from "vitest";
import { actorOf } from "@/lib/access/accounts/credentials";
import { requireUser } from "@/lib/access/accounts/users";
import { startGeneration } from "@/lib/chat/generate";
import { createConversation, requireConversation } from "@/lib/conversations/conversations";
import { startServices } from "@/lib/entry/boot/start-services";
import { requireRun } from "@/lib/runs/runs";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { useInstallation } from "@/testing/harness/use-installation";
import { readHistory } from "./history";

const provider = new ScriptedProvider();
let actor, services;
beforeAll(async () => void (await provider.start()));
useInstallation(() => ({ OPENAI_BASE_URL: `${provider.url}/v1` }));
beforeAll(async () => {
  services = await startServices();
  actor = await actorOf((await requireUser()).id);
});
afterAll(() => Promise.all([services.stop(0), provider.stop()]));

test("a large reply before the cut is not loaded again, unless the window has grown", async () => {
  const { id } = await createConversation(actor, "Large");
  for (const reply of ["word ".repeat(200_000), "Two.", "Three."]) {
    provider.fallback = (exchange) => exchange.say(reply).finish();
    const { runId } = await startGeneration(actor, { prompt: "Go", conversationId: id }, { requestId: "test" });
    await expect.poll(async () => (await requireRun(actor, runId)).status, { timeout: 20_000 }).toBe("complete");
  }
  const { leafId } = await requireConversation(actor, id);
  const read = (contextSize) => readHistory({ model: { contextSize }, config: { chain: [] } }, id, leafId);
  const { sent } = await read(1);
  expect(sent.leftOut).toBe(2);

  const held = await read(sent.windowTokens);
  expect([held.unread, held.messages.length]).toEqual([2, 4]);
  const grown = await read(1_000_000);
  expect([grown.unread, grown.messages.length]).toEqual([0, 6]);
});
