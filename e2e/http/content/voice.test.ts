import { beforeEach, describe, expect, test, vi } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { FakeMedia } from "@/testing/fakes/fake-media";
import { prose } from "@/testing/fixtures/prose";
import { tone } from "@/testing/fixtures/sounds";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const media = useService(new FakeMedia());
const app = useParlor(({ url }) => ({
  GOOGLE_GENERATIVE_AI_API_KEY: "key",
  GOOGLE_GENERATIVE_AI_BASE_URL: `${url}/v1beta`,
  PARLOR_MODEL: "openai/alpha",
  PARLOR_MAX_FILE_MB: "1",
}));
const MODELS = { transcriptionModel: "media/whisper-1", speechModel: "media/tts-1", speechVoice: null };
const transcribe = (bytes = tone(1), query = "") => app.api.call("POST", `/transcriptions${query}`, bytes);
const sent = () => JSON.stringify(app.provider.requests.at(-1).body);
const usageOf = async (purpose) =>
  (await app.api.ok("GET", "/usage?by=purpose")).items.find(({ group }) => group === purpose);

beforeEach(() => media.addTo(app.api, MODELS));

describe("dictation and speech", () => {
  test("a recording becomes text, is counted, and is not stored", async () => {
    media.transcript = " A secret about\n walruses. [BLANK_AUDIO]\n";
    expect((await transcribe(tone(1), "?language=en")).body).toEqual({ text: "A secret about walruses." });
    expect(media.taken).toMatchObject([
      { model: "whisper-1", language: "en", file: { name: "recording.wav", size: 32_044 } },
    ]);
    expect(await usageOf("transcription")).toMatchObject({ requests: 1, unpricedRequests: 1 });
    expect(await everythingStored(app.parlor)).not.toContain("walruses");
  });

  test("a text becomes sound, in the installation's voice or the caller's", async () => {
    await app.api.ok("PATCH", "/defaults", { speechVoice: "nova" });
    const response = await app.api.fetch("POST", "/speech", { text: "Good morning." });
    expect([response.headers.get("content-type"), Buffer.from(await response.arrayBuffer())]).toEqual([
      "audio/wav",
      tone(0.25),
    ]);
    await app.api.fetch("POST", "/speech", { text: "Again.", voice: "echo" });
    expect(media.taken.map(({ voice }) => voice)).toEqual(["nova", "echo"]);
    expect((await usageOf("speech")).requests).toBe(2);
  });

  test.each([
    [401, { error: { message: "Incorrect API key" } }, 502, "refused the API key"],
    [429, { error: { message: "Slow down" } }, 503, "limiting the rate"],
    [200, { error: "failed to read audio data" }, 503, "failed to read audio data"],
    [200, { result: "other" }, 502, "has no transcript"],
  ])("an endpoint's %s with %o is named", async (status, answer, expected, words) => {
    media.intercept = (visit) => visit.send(answer, status);
    expect(await transcribe()).toMatchObject({ status: expected, body: { message: expect.stringContaining(words) } });
  });

  test("an endpoint that answers a text with a page is not passed on as sound", async () => {
    media.intercept = (visit) => visit.send("<script>alert(1)</script>", 200, { "content-type": "audio/mpeg" });
    expect((await app.api.call("POST", "/speech", { text: "Hi." })).body.message).toContain("is no recording");
  });

  test("what is no recording, or too large, never reaches the endpoint", async () => {
    expect((await transcribe(Buffer.from("Hello"))).body.code).toBe("INVALID_FILE_FORMAT");
    expect((await transcribe(tone(40))).body.message).toContain("over the limit of 1 MB");
    expect((await app.api.call("POST", "/speech", { text: "a".repeat(4097) })).status).toBe(400);
    expect(media.taken).toEqual([]);
  });

  test("a caller that leaves closes the connection to an endpoint that hangs", async () => {
    const held = Promise.withResolvers();
    media.intercept = held.resolve;
    const controller = new AbortController();
    const request = {
      method: "POST",
      body: tone(1),
      headers: { authorization: `Bearer ${app.api.key}` },
      signal: controller.signal,
    };
    const calling = fetch(`${app.parlor.url}/api/v1/transcriptions`, request).catch(() => undefined);
    const visit = await held.promise;
    controller.abort();
    await calling;
    await vi.waitFor(() => expect(visit.closed).toBe(true));
  });

  test("calls count against a key's rate limit", async () => {
    const { key } = await app.api.ok("POST", "/keys", { name: "Slow", limit: { minute: 1 } });
    const speak = () => app.api.fetch("POST", "/speech", { text: "Hi." }, { authorization: `Bearer ${key}` });
    expect([(await speak()).status, (await speak()).status]).toEqual([200, 429]);
  });

  test("an admin is offered only the providers that can, and everybody learns what is set", async () => {
    const { items } = await app.api.ok("GET", "/media-models/offers");
    expect(items).toContainEqual({
      kind: "transcription",
      provider: "media",
      providerName: "media",
      models: ["whisper-1"],
    });
    expect(items.filter(({ provider }) => provider === "gemini").map(({ kind }) => kind)).toEqual(["image"]);
    expect((await app.api.call("PATCH", "/defaults", { speechModel: "gemini/any" })).status).toBe(400);
    await app.api.ok("PATCH", "/defaults", { transcriptionModel: null });
    expect(await app.api.ok("GET", "/media-models")).toEqual({
      transcription: null,
      speech: "media/tts-1",
      image: null,
    });
    expect((await app.api.ok("GET", "/privacy")).mediaModels).toEqual(["media/tts-1"]);
    expect((await transcribe()).body.code).toBe("FEATURE_NOT_AVAILABLE");
  });
});

describe("an attached recording", () => {
  async function attached() {
    const { id } = await app.api.addFile("memo.wav", tone(1));
    const conversationId = await app.api.newConversation("Memo");
    const ask = (more) => app.api.call("POST", "/generate", { conversationId, prompt: "What is said?", ...more });
    return { id, conversationId, ask };
  }

  test("is transcribed once for a model that cannot hear, and goes as sound to one that can", async () => {
    const { id, ask } = await attached();
    await ask({ fileIds: [id] });
    await ask();
    expect(sent()).toContain('<file name=\\"memo.wav\\" transcriptOf=\\"audio\\">\\nThe ferry leaves at nine.');
    expect(media.taken).toHaveLength(1);
    expect(await (await app.api.fetch("GET", `/files/${id}/text`)).text()).toBe("The ferry leaves at nine.");

    app.provider.next((exchange) =>
      exchange
        .write({ candidates: [{ content: { parts: [{ text: "A note." }] }, finishReason: "STOP" }] })
        .response.end(),
    );
    await ask({ model: "google/alpha" });
    expect(JSON.parse(sent()).contents[0].parts[0].inlineData.mimeType).toBe("audio/wav");
  });

  test("that is longer than the window is answered by passages", async () => {
    media.transcript = `${prose(1, 40_000)} The keeper is Ingrid. ${prose(2, 40_000)}`;
    const { id, ask } = await attached();
    expect((await ask({ fileIds: [id], prompt: "Who is the keeper?" })).body.sources[0].excerpt).toContain("Ingrid");
  });

  test("stays when its transcription fails, and a retry reads it", async () => {
    const { id, conversationId, ask } = await attached();
    media.intercept = (visit) => visit.send({ error: { message: "Down" } }, 500);
    expect((await ask({ fileIds: [id] })).body.message).toMatch(
      /^memo.wav could not be transcribed\. media had a fault/,
    );
    media.intercept = undefined;
    const [, failed] = await app.api.messages(conversationId);
    const { runId } = await app.api.ok("POST", `/conversations/${conversationId}/messages/${failed.id}/retry`, {});
    expect((await (await app.api.follow(runId)).outcome()).content).toContain("The ferry leaves at nine.");
  });

  test("of a project is transcribed too, and its transcript goes when the file does", async () => {
    media.transcript = "The password is quokka.";
    const { id } = await app.api.addFile("memo.wav", tone(2));
    const member = await addMember(app.parlor, "listener@example.com");
    const folder = await app.api.ok("POST", "/folders", { name: "Memos", fileIds: [id] });
    const chat = await app.api.ok("POST", "/conversations", { folderId: folder.id });
    await app.api.ok("POST", "/generate", { conversationId: chat.id, prompt: "Hi" });
    expect(sent()).toContain("quokka");
    expect((await member.call("GET", `/files/${id}/text`)).status).toBe(404);
    await app.api.ok("POST", "/conversations/bulk", { ids: [chat.id], action: "purge" });
    await app.api.ok("DELETE", `/folders/${folder.id}`);
    expect(await everythingStored(app.parlor)).not.toContain("quokka");
  });
});
