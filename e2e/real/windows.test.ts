import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { prose } from "@/testing/fixtures/prose";
import { Parlor } from "@/testing/harness/parlor";
import { ownerClient } from "@/testing/harness/people";
import { backends, WINDOW } from "@/testing/models/backends";
import { programs, testModels } from "@/testing/models/cache";
import { startOllama } from "@/testing/models/servers";
import { createWithEngine } from "@/testing/models/with-engine";

// This model needs about twice as many tokens as Parlor first estimates.
const { noise } = testModels();

test.runIf(noise).for(backends)(
  "through $name, the model's own count is learned, so no turn overflows or loses a message unseen",
  async ({ serve }, { onTestFinished }) => {
    const parlor = await (await createWithEngine({ PARLOR_LOCAL_CONTEXT: String(WINDOW) })).start();
    const api = await ownerClient(parlor);
    const { model, stop } = await serve(api, noise, "chat");
    onTestFinished(() => Promise.all([parlor.server.stop(), stop()]));
    const conversationId = await api.newConversation("Dense");
    const advisors = [{ name: "memory", enabled: false }];
    const requests = [];
    for (let turn = 0; turn < 14; turn++) {
      const input = { model, conversationId, advisors, prompt: prose(turn, 150), temperature: 0, maxTokens: 8 };
      requests.push(...(await api.ok("GET", `/runs/${(await api.ok("POST", "/generate", input)).runId}`)).requests);
    }
    expect(requests.map(({ error }) => error)).toEqual(Array(14).fill(null));
    expect(requests.at(-1).window).toMatchObject({ messagesLeftOut: expect.toSatisfy((count) => count > 0) });
    for (const [index, { usage, reuse }] of requests.entries())
      if (reuse.brokenBy === null) expect(usage.inputTokens).toBeGreaterThan(requests[index - 1].usage.inputTokens);
  },
);

test.runIf(noise && existsSync(programs.ollama))(
  "Ollama keeps the window that its user has set, and refuses what does not fit instead of dropping it",
  async ({ onTestFinished }) => {
    const ollama = await startOllama({ OLLAMA_CONTEXT_LENGTH: "1536" });
    const parlor = await (await Parlor.create({ OLLAMA_HOST: ollama.url })).start();
    onTestFinished(() => Promise.all([parlor.server.stop(), ollama.stop()]));
    await ollama.create("noise", noise, { num_thread: 1 });
    const api = await ownerClient(parlor);
    const ask = async (input) =>
      api.ok(
        "GET",
        `/runs/${(await api.ok("POST", "/generate", { model: "ollama/noise", maxTokens: 4, ...input })).runId}`,
      );

    expect((await ask({ prompt: "Go" })).requests[0].body.options.num_ctx).toBe(1536);
    const messages = Array.from({ length: 11 }, (_, n) => ({
      role: n % 2 ? "assistant" : "user",
      content: prose(n, 380),
    }));
    const { requests, warnings } = await ask({ messages });
    expect(requests[0]).toMatchObject({ window: { contextSize: 1536 }, error: { code: "TOKEN_LIMIT_EXCEEDED" } });
    expect(warnings).toMatchObject([{ code: "HISTORY_TRIMMED" }]);
  },
);
