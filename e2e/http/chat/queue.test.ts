import { expect, test } from "vitest";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();

/** A conversation whose first reply is under way, and the provider's side of that. */
async function replying(api = app.api) {
  const id = await api.newConversation("Queue");
  const path = `/conversations/${id}/queue`;
  const held = app.provider.hold();
  await api.ok("POST", path, { content: "One" });
  return {
    id,
    path,
    exchange: await held,
    add: (content, rest) => api.ok("POST", path, { content, ...rest }),
    queue: async () => (await app.api.ok("GET", path)).items,
    texts: async () => (await app.api.messages(id)).map(({ content }) => content),
  };
}

test("queued messages are sent in order, each once, with their file and model and under their own id", async () => {
  const { id, exchange, add, queue, texts } = await replying();
  const file = await app.api.addFile("note.txt", "A wombat.");
  const second = await add("Two", { model: "openai/beta" });
  await add("Three", { fileIds: [file.id] });
  expect((await queue()).map(({ content }) => content)).toEqual(["Two", "Three"]);
  expect(app.provider.requests).toHaveLength(1);
  app.provider.next(says("2"), says("3"));
  exchange.say("1").finish();
  await expect.poll(texts).toEqual(["One", "1", "Two", "2", "Three", "3"]);
  expect((await app.api.messages(id))[2].id).toBe(second.id);
  expect(app.provider.requests.map(({ body }) => body.model)).toEqual(["alpha", "beta", "beta"]);
  expect(app.provider.requests[2].transcript.join()).toContain("A wombat.");
  expect(await queue()).toEqual([]);
});

test("an edited message goes as edited, a withdrawn one never, and a sent one can no longer be changed", async () => {
  const { path, exchange, add, texts } = await replying();
  const withdrawn = await add("Never");
  const edited = await add("Tow");
  await app.api.ok("DELETE", `${path}/${withdrawn.id}`);
  await app.api.ok("PATCH", `${path}/${edited.id}`, { content: "Two" });
  expect((await app.api.call("PATCH", `${path}/${edited.id}`, { content: " " })).status).toBe(400);
  exchange.say("1").finish();
  await expect.poll(texts).toEqual(["One", "1", "Two", "You said: Two"]);
  const late = await app.api.call("PATCH", `${path}/${edited.id}`, { content: "Late" });
  expect([late.status, late.body.message]).toEqual([404, expect.stringContaining("no longer queued")]);
});

test("a reply that fails pauses the queue, and sending one message lets the rest follow", async () => {
  const { path, exchange, add, queue, texts } = await replying();
  const second = await add("Two");
  await add("Three");
  exchange.answer(400, { error: { message: "No" } });
  await expect.poll(queue).toMatchObject([{ paused: true, error: null }, { paused: false }]);
  app.provider.next(says("2"));
  await app.api.ok("POST", `${path}/${second.id}/send`);
  await expect.poll(texts).toEqual(["One", "", "Two", "2", "Three", "You said: Three"]);
});

test("a message waits for an approval, and does not decline it", async () => {
  const id = await app.api.newConversation("Approval");
  app.provider.next(calls(["remember", { fact: "Tea" }]), says("Kept"));
  const stream = await app.api.stream({ conversationId: id, prompt: "Keep it", tools: ["remember"] });
  await stream.until(({ last }) => last?.type === "approval");
  await app.api.ok("POST", `/conversations/${id}/queue`, { content: "Next" });
  const { runId } = (await app.api.messages(id))[1];
  await app.api.ok("POST", `/runs/${runId}/approvals`, { toolCallId: "c1", approved: true });
  const texts = async () => (await app.api.messages(id)).map(({ content }) => content);
  await expect.poll(texts).toEqual(["Keep it", "Kept", "Next", "You said: Next"]);
  await stream.close();
});

test("what cannot be sent is refused at once or, if that turns out later, kept with the reason", async () => {
  const { path, exchange, add, queue } = await replying();
  expect((await app.api.call("POST", path, { content: "Hi", model: "nobody/none" })).status).toBe(400);
  const file = await app.api.addFile("gone.txt", "Soon gone.");
  await add("Read it", { fileIds: [file.id] });
  await app.api.ok("DELETE", `/files/${file.id}`);
  exchange.say("1").finish();
  await expect.poll(queue).toMatchObject([{ content: "Read it", paused: true, error: { code: "NOT_FOUND" } }]);
});

test("a key that is revoked sends nothing more", async () => {
  const api = await app.parlor.client();
  const { exchange, add, queue } = await replying(api);
  await add("Two");
  const [key] = (await app.api.ok("GET", "/keys")).items;
  await app.api.ok("DELETE", `/keys/${key.id}`);
  exchange.say("1").finish();
  await expect.poll(queue).toMatchObject([{ paused: true, error: { code: "FORBIDDEN" } }]);
});

test("at most twenty wait, also when they come at once", async () => {
  const { id, path, queue } = await replying();
  const answers = await Promise.all(
    Array.from({ length: 23 }, (_, n) => app.api.call("POST", path, { content: `${n}` })),
  );
  expect(answers.filter(({ status }) => status === 409)).toHaveLength(3);
  expect(await queue()).toHaveLength(20);
  await app.api.ok("DELETE", `/conversations/${id}`);
});

test("a queued message outlasts a killed server, paused behind the reply that was cut off", async () => {
  const { path, add, queue, texts } = await replying();
  const { id } = await add("Two");
  await app.parlor.server.stop("SIGKILL");
  await app.parlor.start();
  await expect.poll(queue, { timeout: 60_000 }).toMatchObject([{ content: "Two", paused: true }]);
  app.provider.next(says("2"));
  await app.api.ok("POST", `${path}/${id}/send`);
  await expect.poll(texts).toEqual(["One", "", "Two", "2"]);
});
