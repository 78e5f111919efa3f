import { expect, test } from "vitest";
import { ownerClient } from "@/testing/harness/people";
import { backends, WINDOW } from "@/testing/models/backends";
import { testModels } from "@/testing/models/cache";
import { createWithEngine } from "@/testing/models/with-engine";

const { noise } = testModels();

test.runIf(noise).for(backends)(
  "through $name, a model that never stops ends with its window",
  async ({ serve }, { onTestFinished }) => {
    const parlor = await (await createWithEngine({ PARLOR_LOCAL_CONTEXT: String(WINDOW) })).start();
    const api = await ownerClient(parlor);
    const { model, stop } = await serve(api, noise, "chat");
    onTestFinished(() => Promise.all([parlor.server.stop(), stop()]));
    // With a limit of its own, the reply is not ended for repeating itself.
    const input = { model, prompt: "Go", temperature: 0, maxTokens: 5 * WINDOW };
    const { finishReason, usage } = await api.ok("POST", "/generate", input);
    expect(finishReason).toBe("length");
    expect(usage.totalTokens).toBeGreaterThan(WINDOW - 10);
    expect(usage.totalTokens).toBeLessThanOrEqual(WINDOW + 1);
  },
);
