import { fitsWindow, isReasoning, knownEffort } from "../common-rules.ts";
import type { Dialect } from "../dialect.ts";
import { firstOf, randomId } from "../wire.ts";
import { bareList, callDeltas, chatCompletions, chunkFrames, fieldDeltas, usageOf } from "./chat-completions.ts";

const REASONING_GUIDE = "https://docs.x.ai/developers/model-capabilities/text/reasoning";

export const xai: Dialect = {
  ...chatCompletions,
  badKey: [400, "Incorrect API key provided. You can obtain an API key from https://console.x.ai."],
  unknownModel: (id) => [400, `Model not found: ${id}`],
  errorBody: (error) => ({ code: "invalid-argument", error }),
  models: [
    { id: "grok-4.6", window: 500_000, efforts: ["low", "medium", "high", "xhigh"], defaultEffort: "high" },
    { id: "grok-4.20-0309-reasoning", window: 1_000_000, defaultEffort: "high" },
    { id: "grok-4.20-0309-non-reasoning", window: 1_000_000 },
  ],
  rules: [
    knownEffort("@ai-sdk/xai/docs/01-xai.mdx", ({ model, effort }) =>
      model.efforts
        ? `This model does not support \`reasoning_effort\` value \`${effort}\`.`
        : `Model ${model.id} does not support parameter reasoningEffort.`,
    ),
    {
      name: "no-penalties-while-reasoning",
      source: REASONING_GUIDE,
      check: (request) =>
        isReasoning(request) &&
        firstOf(
          Object.entries({ presence_penalty: "presencePenalty", frequency_penalty: "frequencyPenalty", stop: "stop" }),
          ([field, name]) => request.body[field] && `Model ${request.model.id} does not support parameter ${name}.`,
        ),
    },
    fitsWindow(
      "https://docs.x.ai/developers/models",
      (tokens, window) => `This model's maximum prompt length is ${window} but the request contains ${tokens} tokens.`,
    ),
  ],
  list: ({ pathname }, models) =>
    pathname === "/v1/models" && bareList("xai", [...models, { id: "grok-imagine-image" }]),
  stream(request, answer) {
    const reasoning = isReasoning(request) ? answer.reasoning : "";
    // Reasoning is in the total, but not in completion_tokens.
    const usage = { ...usageOf(request, answer, reasoning), completion_tokens: answer.outputTokens };
    return chunkFrames(request, answer, {
      deltas: [
        ...fieldDeltas("reasoning_content", reasoning),
        ...fieldDeltas("content", answer.text),
        ...callDeltas(answer, () => `call_${randomId(8, "0123456789")}`, { whole: true }),
      ],
      usageAfter: request.body.stream_options?.include_usage && usage,
    });
  },
};
