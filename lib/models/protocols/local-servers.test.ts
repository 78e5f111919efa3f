import { beforeEach, describe, expect, test } from "vitest";
import { forgetLessons } from "@/lib/models/knowledge/lessons";
import { useModelLayer } from "@/testing/harness/model-call";
import { protocols } from ".";

const { provider, endpoint, call } = useModelLayer();

beforeEach(() => {
  provider.restore();
  forgetLessons();
});

describe("Ollama", () => {
  const { ollama } = protocols;
  const open = { contextSize: 16_384, windowGuess: {} };
  const sentContext = () => provider.requests.at(-1).body.options.num_ctx;

  /** A server that loads a model with `own` tokens unless it is told otherwise. */
  function serverWith(own, loaded?) {
    provider.answers["/api/ps"] = () => ({ models: loaded ? [{ name: "alpha:latest", context_length: loaded }] : [] });
    provider.answers["/api/generate"] = () => ({ done: true, loads: (loaded = own) });
  }

  test("keeps the window that its user has set", async () => {
    serverWith(65_536);
    await call("ollama", {}, undefined, [], open);
    expect([sentContext(), await ollama.loadedContextSize(endpoint("ollama"), "alpha")]).toEqual([65_536, 65_536]);
  });

  test("is not made to reload a model that another client has loaded", async () => {
    serverWith(4096, 4096);
    await call("ollama", {}, undefined, [], open);
    expect(sentContext()).toBe(4096);
  });

  test("gets a larger window where nobody has chosen one, and is told never to drop messages", async () => {
    serverWith(4096);
    await call("ollama", {}, undefined, [], open);
    expect(provider.requests.at(-1).body).toMatchObject({ truncate: false, options: { num_ctx: 16_384 } });
  });

  test("gives a model in its cloud the whole trained window", async () => {
    const model_info = { "gptoss.context_length": 131_072 };
    provider.answers["/api/show"] = () => ({ model_info, remote_host: "https://example.com" });
    expect(await ollama.describeModel(endpoint("ollama"), "alpha")).toMatchObject({ contextSize: 131_072 });
    provider.answers["/api/show"] = () => ({ model_info });
    expect(await ollama.describeModel(endpoint("ollama"), "alpha")).toMatchObject({
      contextSize: undefined,
      likelyContextSize: 16_384,
    });
  });

  test("is sent a tool's schema with its references written out, even one that leads to itself", async () => {
    const $defs = {
      place: { type: "object", properties: { name: { type: "string" }, in: { $ref: "#/$defs/place" } } },
    };
    const parameters = { type: "object", properties: { to: { $ref: "#/$defs/place", description: "Where." } }, $defs };
    await call("ollama", { tools: [{ name: "go", parameters }] });
    expect(provider.requests[0].body.tools[0].function.parameters).toEqual({
      type: "object",
      properties: {
        to: { type: "object", description: "Where.", properties: { name: { type: "string" }, in: { type: "object" } } },
      },
    });
  });
});

test.each([
  [
    "/api/v1/models",
    {
      models: [
        {
          key: "seer",
          type: "llm",
          max_context_length: 131_072,
          loaded_instances: [{ config: { context_length: 20_000 } }],
          capabilities: { vision: true },
        },
        { key: "idle", type: "llm", max_context_length: 131_072, loaded_instances: [] },
        { key: "finder", type: "embedding" },
      ],
    },
  ],
  [
    "/api/v0/models",
    {
      data: [
        { id: "seer", type: "vlm", state: "loaded", max_context_length: 131_072, loaded_context_length: 20_000 },
        { id: "idle", type: "llm", state: "not-loaded", max_context_length: 131_072 },
        { id: "finder", type: "embeddings" },
      ],
    },
  ],
])("LM Studio's windows are read from %s", async (path, list) => {
  provider.answers[path] = () => list;
  expect(await protocols.lmstudio.listModels(endpoint("lmstudio"))).toMatchObject([
    { name: "seer", contextSize: 20_000, inputs: ["image"] },
    { name: "idle", contextSize: undefined, likelyContextSize: 4096 },
  ]);
});

describe("llama.cpp", () => {
  test.each([
    ["{% if enable_thinking %}<think>{% endif %}", true],
    ["<|Assistant|><think>", true],
    ["<|im_start|>assistant", undefined],
  ])("knows from the template %j whether its model thinks", async (chat_template, reasoning) => {
    provider.answers["/props"] = () => ({ chat_template });
    expect((await protocols.llamacpp.describeModel(endpoint("llamacpp"), "alpha")).reasoning).toBe(reasoning);
  });

  test.each([
    [undefined, undefined],
    ["none", { enable_thinking: false }],
    ["medium", { enable_thinking: true }],
  ])("is told the effort %j as its template's switch", async (reasoningEffort, switched) => {
    await call("llamacpp", { options: { reasoningEffort } });
    expect(provider.requests.at(-1).body.chat_template_kwargs).toEqual(switched);
  });
});
