import { expect, test } from "vitest";
import { checkpointedText } from "@/testing/checks/checkpointed-text";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { sized } from "@/testing/harness/fault-size";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const RESULT_BYTES = 4_900_000;
const CALLS = 6;
const service = useService();
const app = useParlor(() => ({ PARLOR_ALLOW_PRIVATE_URLS: new URL(service.url).host }));

async function sizeOf(answer: Promise<Response>) {
  let bytes = 0;
  for await (const chunk of (await answer).body) bytes += chunk.length;
  return bytes;
}

// The long run's results are longer together than a string can be.
test("a reply of many steps with six results of 4.9 MB each is saved, survives a kill, and is read back and imported whole", async () => {
  const steps = sized(3, 20);
  const result = JSON.stringify("x".repeat(RESULT_BYTES));
  service.handle = (visit) => visit.send(result);
  await app.api.ok("POST", "/http-tools", { name: "report", description: "A report.", url: service.url });
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/alpha"], contextSize: 2_000_000 });
  const script = Array.from({ length: steps }, () => calls(...Array.from({ length: CALLS }, () => ["report"])));
  const input = { model: "openai/alpha", prompt: "Go", tools: ["report"], maxSteps: steps + 1 };
  const ids = [await app.api.newConversation("Finished"), await app.api.newConversation("Killed")];

  app.provider.next(...script, says("Read."));
  const least = steps * CALLS * RESULT_BYTES;
  expect(await sizeOf(app.api.fetch("POST", "/generate", { ...input, conversationId: ids[0] }))).toBeGreaterThan(least);

  app.provider.next(...script);
  const held = app.provider.hold();
  const asking = app.api.fetch("POST", "/generate", { ...input, conversationId: ids[1] }).catch(() => undefined);
  (await held).say("Half");
  const replyOf = async (id) => (await app.api.ok("GET", `/api/page/threads/${id}`)).messages[1];
  await expect.poll(() => checkpointedText(app.parlor, ids[1])).toBe("Half");
  await app.parlor.server.stop();
  await asking;
  await app.parlor.start();

  await expect.poll(async () => (await replyOf(ids[1])).status, { timeout: 40_000 }).toBe("interrupted");
  expect((await replyOf(ids[0])).status).toBe("complete");
  for (const id of ids) expect(await sizeOf(app.api.fetch("GET", `/conversations/${id}`))).toBeGreaterThan(least);

  const other = await addMember(app.parlor, "importer@example.com");
  const zip = await app.api.fetch("GET", `/conversations/${ids[0]}/export?format=zip`);
  expect(await other.ok("POST", "/import", Buffer.from(await zip.arrayBuffer()))).toMatchObject({
    imported: 1,
    failed: [],
  });
  const [{ id }] = (await other.ok("GET", "/conversations")).items;
  expect(await sizeOf(other.fetch("GET", `/conversations/${id}`))).toBeGreaterThan(least);
}, 600_000);
