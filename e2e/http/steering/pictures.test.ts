import { beforeEach, expect, test, vi } from "vitest";
import { FakeMedia, picture } from "@/testing/fakes/fake-media";
import { calls, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const media = useService(new FakeMedia());
const app = useParlor(() => ({ PARLOR_MODEL: "openai/alpha" }));
const sent = () => app.provider.requests.at(-1);
const bytesOf = async ({ id }, api = app.api) =>
  Buffer.from(await (await api.fetch("GET", `/files/${id}/content`)).arrayBuffer());
const uploaded = async (file) => Buffer.from(await file.arrayBuffer());

function draw(values, more = {}) {
  app.provider.next(calls(["make_image", { prompt: "A boat", ...values }]), says("There."));
  return app.api.ok("POST", "/generate", { prompt: "Draw.", tools: ["make_image"], ...more });
}

beforeEach(() => media.addTo(app.api, { imageModel: "media/gpt-image-1" }));

test("a picture is a file of the reply, is priced, and the model is only told of it", async () => {
  await app.api.ok("PUT", "/prices", { items: [{ model: "media/gpt-image-1", input: 5, output: 40 }] });
  const { files } = await draw({ shape: "landscape" });
  expect(media.taken).toEqual([{ model: "gpt-image-1", prompt: "A boat", size: "1536x1024" }]);
  expect(files).toMatchObject([{ name: "image-1.png", mediaType: "image/png" }]);
  expect(await bytesOf(files[0])).toEqual(await picture("teal", 1536, 1024));
  expect(sent().body.messages.map(({ role }) => role)).toEqual(["user", "assistant", "tool"]);
  const { items } = await app.api.ok("GET", "/usage?by=purpose");
  expect(items.find(({ group }) => group === "image")).toMatchObject({ requests: 1, costUsd: 0.04005 });
});

test("an edit sends the latest picture, or an earlier one, or all that one message attached", async () => {
  const conversationId = await app.api.newConversation("Boats");
  const photos = [await picture("red"), await picture("green")];
  const fileIds = [(await app.api.addFile("a.png", photos[0])).id, (await app.api.addFile("b.png", photos[1])).id];
  const { files } = await draw({ edit: true }, { conversationId, fileIds });
  expect(await Promise.all(media.taken[0]["image[]"].map(uploaded))).toEqual(photos);
  await draw({ edit: true }, { conversationId });
  expect(await uploaded(media.taken[1].image)).toEqual(await bytesOf(files[0]));
  await draw({ edit: true, back: 3 }, { conversationId });
  expect(media.taken[2]["image[]"]).toHaveLength(2);
  await draw({ edit: true, back: 9 }, { conversationId });
  expect(resultsIn(sent()).at(-1)).toContain("no such picture");
});

test("the next turn's prompt begins as the last did, and shows the picture only to a model that sees", async () => {
  const conversationId = await app.api.newConversation("Boats");
  await draw({}, { conversationId });
  const before = sent().body.messages;
  const { warnings } = await app.api.ok("POST", "/generate", { conversationId, prompt: "Nice." });
  expect([sent().body.messages.slice(0, 3), sent().body.messages.at(-1).content, warnings]).toEqual([
    before,
    "Nice.",
    [],
  ]);
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/beta"], vision: true });
  await app.api.ok("POST", "/generate", { conversationId, prompt: "See?", model: "openai/beta" });
  expect(sent().body.messages.slice(0, 3)).toEqual(before);
  expect(sent().body.messages[4].content).toMatchObject([{ type: "image_url" }, { text: "Nice." }]);
});

test("a model that cannot see may be given a picture for the tool to change, and only then", async () => {
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/blind"], vision: false });
  const asked = { model: "openai/blind", fileIds: [(await app.api.addFile("a.png", await picture("red"))).id] };
  expect((await draw({ edit: true }, asked)).files).toHaveLength(1);
  expect((await app.api.call("POST", "/generate", { prompt: "What is it?", ...asked })).status).toBe(400);
});

test("Gemini makes and edits, and its drafts are left out", async () => {
  await app.api.ok("PATCH", "/defaults", { imageModel: "gemini/gemini-2.5-flash-image" });
  const conversationId = await app.api.newConversation("Boats");
  const { files } = await draw({ shape: "portrait" }, { conversationId });
  await draw({ edit: true }, { conversationId });
  const teal = await picture("teal");
  expect(await Promise.all(files.map((file) => bytesOf(file)))).toEqual([teal]);
  expect(media.taken).toMatchObject([
    { generationConfig: { responseModalities: ["TEXT", "IMAGE"], imageConfig: { aspectRatio: "2:3" } } },
    { contents: [{ parts: [{ inlineData: { data: teal.toString("base64") } }, { text: "A boat" }] }] },
  ]);
  media.intercept = (visit) => visit.send({ candidates: [{ finishReason: "IMAGE_SAFETY" }] });
  await draw({});
  expect(resultsIn(sent())[0]).toContain("IMAGE_SAFETY");
});

test("a model that refuses the size and answers with an address still gives its picture", async () => {
  await app.api.ok("PATCH", "/defaults", { imageModel: "media/dall-e-3" });
  expect(await bytesOf((await draw({ shape: "landscape" })).files[0])).toEqual(await picture("navy"));
});

test.each([
  [400, { error: { code: "moderation_blocked", message: "Rejected by the safety system" } }, "safety system"],
  [200, { data: [] }, "has no picture"],
  [200, { data: [{ b64_json: Buffer.from("<svg onload=alert(1)>").toString("base64") }] }, "could not be kept"],
])("an endpoint's %s with %o goes to the model, and the reply goes on", async (status, answer, words) => {
  media.intercept = (visit) => visit.send(answer, status);
  expect(await draw({})).toMatchObject({ content: "There.", files: [] });
  expect(resultsIn(sent())[0]).toContain(words);
});

test("Stop closes the connection to an endpoint that hangs", async () => {
  const held = Promise.withResolvers();
  media.intercept = held.resolve;
  app.provider.next(calls(["make_image", { prompt: "A boat" }]));
  const stream = await app.api.stream({ prompt: "Draw.", tools: ["make_image"] });
  const visit = await held.promise;
  await app.api.ok("DELETE", `/runs/${await stream.runId()}`);
  await vi.waitFor(() => expect(visit.closed).toBe(true));
});

test("a picture comes back from an export, and is deleted with its chat", async () => {
  const conversationId = await app.api.newConversation("Boats");
  const [file] = (await draw({}, { conversationId })).files;
  const member = await addMember(app.parlor, "painter@example.com");
  await member.ok("POST", "/import", await app.api.ok("GET", `/conversations/${conversationId}/export?format=json`));
  const [, reply] = await member.messages((await member.ok("GET", "/conversations")).items[0].id);
  expect(await bytesOf(reply.files[0], member)).toEqual(await bytesOf(file));
  await app.api.ok("POST", "/conversations/bulk", { ids: [conversationId], action: "purge" });
  expect((await app.api.call("GET", `/files/${file.id}`)).status).toBe(404);
});

test("run by hand, it gives the picture in its answer", async () => {
  const { images } = await app.api.ok("POST", "/tools/make_image/run", { arguments: { prompt: "A boat" } });
  expect(Buffer.from(images[0].data, "base64")).toEqual(await picture("teal", 1536, 1024));
});

test("a user's own tool of that name keeps it, and with no model there is none", async () => {
  const member = await addMember(app.parlor, "owner-of-a-tool@example.com");
  const named = async () =>
    (await member.ok("GET", "/tools")).items.filter(({ name }) => name.startsWith("make_image"));
  await app.api.ok("PATCH", "/defaults", { imageModel: null });
  expect(await named()).toEqual([]);
  await member.ok("POST", "/http-tools", { name: "make_image", description: "Mine", url: "https://example.com" });
  await app.api.ok("PATCH", "/defaults", { imageModel: "media/gpt-image-1" });
  expect(await named()).toMatchObject([
    { name: "make_image", source: "http", isDefault: false },
    { name: "make_image_2", source: "built-in", isDefault: true },
  ]);
});
