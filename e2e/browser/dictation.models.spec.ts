import { expect } from "@playwright/test";
import { test } from "@/testing/harness/browser-test";
import { hasSpoken, plugInMicrophone } from "@/testing/harness/microphone";
import { hasWhisper } from "@/testing/models/cache";
import { spoken, startWhisper } from "@/testing/models/servers";

test.skip(!hasWhisper(), "Whisper could not be fetched.");

test("a real Whisper writes down what is dictated, and what an attached recording says", async ({ chat, app }) => {
  test.slow();
  const whisper = await startWhisper();
  try {
    await app.api.ok("PUT", "/providers/whisper", { preset: "compatible", baseUrl: `${whisper.url}/v1` });
    await app.api.ok("PATCH", "/defaults", { transcriptionModel: "whisper/whisper-1" });
    await chat.page.reload();
    await plugInMicrophone(chat.page, await spoken("Please remind me to call the doctor tomorrow morning."));
    await chat.button("Dictate").click();
    await hasSpoken(chat.page);
    await chat.button("Done").click();
    await expect(chat.composer).toHaveValue(/remind me to call the doctor tomorrow morning/i, { timeout: 60_000 });

    const { id } = await app.api.addFile("memo.wav", await spoken("The meeting has moved to Thursday afternoon."));
    await app.api.ok("POST", "/generate", { prompt: "When is it?", fileIds: [id] });
    expect(JSON.stringify(app.provider.requests.at(-1).body)).toMatch(/meeting has moved to Thursday afternoon/i);
  } finally {
    await whisper.stop();
  }
});
