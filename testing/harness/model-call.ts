import { afterAll, beforeAll, beforeEach } from "vitest";
import { readSettings } from "@/lib/base/config/read-settings";
import { settingsSlot } from "@/lib/base/config/settings";
import type { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Part } from "@/lib/base/message/part";
import { callModel } from "@/lib/models/calls/call-model";
import type { Endpoint, Model } from "@/lib/models/model";
import type { ModelRequest, ModelResult } from "@/lib/models/model-request";
import type { ProtocolName } from "@/lib/models/protocols";
import { protocols } from "../../lib/models/protocols/index.ts";
import { ScriptedProvider } from "../fakes/scripted-provider.ts";

export const KEY = "sk-secret-0123456789abcdef";

/** A scripted provider for a file's tests, and calls to it through the model layer alone. */
export function useModelLayer() {
  const provider = new ScriptedProvider();
  beforeAll(async () => void (await provider.start()));
  beforeEach(() => {
    provider.reset();
    settingsSlot.set(readSettings({ OLLAMA_HOST: "off" }));
  });
  afterAll(() => provider.stop());

  function endpoint(protocol: ProtocolName): Endpoint {
    const baseUrl = provider.url + (protocol === "ollama" ? "" : "/v1");
    return {
      id: "scripted",
      name: "Scripted",
      preset: "compatible",
      protocol: protocols[protocol],
      baseUrl,
      apiKey: KEY,
      headers: {},
      local: true,
    };
  }

  /** `parts` is filled as they arrive. */
  async function call(
    protocol: ProtocolName,
    request: Partial<ModelRequest> = {},
    signal = new AbortController().signal,
    parts: Part[] = [],
    facts: Partial<Model> = {},
  ): Promise<{ parts: Part[]; result?: ModelResult; error?: ParlorError }> {
    const model = { id: "scripted/alpha", name: "alpha", contextSize: 4096, endpoint: endpoint(protocol), ...facts };
    const whole: ModelRequest = {
      prompt: [{ role: "user", content: [{ type: "text", text: "Hello" }] }],
      options: {},
      tools: [],
      ...request,
    };
    return callModel(model, whole, { signal, emit: (part) => parts.push(part) }).then(
      (result) => ({ parts, result }),
      (error) => ({ parts, error }),
    );
  }

  return { provider, endpoint, call };
}
