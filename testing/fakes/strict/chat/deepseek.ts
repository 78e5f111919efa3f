import { fitsWindow, isReasoning, noImagesForTextModels } from "../common-rules.ts";
import type { ChatRequest, Dialect, Json } from "../dialect.ts";
import { randomId } from "../wire.ts";
import {
  bareList,
  callDeltas,
  callsOf,
  chatCompletions,
  chunkFrames,
  fieldDeltas,
  usageOf,
} from "./chat-completions.ts";
import { assistantHasContent, callsArePaired } from "./chat-rules.ts";

const THINKING_GUIDE = "https://api-docs.deepseek.com/guides/thinking_mode";
const REFERENCE = "https://api-docs.deepseek.com/api/create-chat-completion";

const thinks = (request: ChatRequest): boolean => request.body.thinking?.type !== "disabled" && isReasoning(request);

export const deepseek: Dialect = {
  ...chatCompletions,
  badKey: [401, "Authentication Fails, Your api key is invalid"],
  unknownModel: (id) => [
    400,
    `The supported API model names are deepseek-v4-pro or deepseek-flash, but you passed ${id}.`,
  ],
  models: [
    { id: "deepseek-flash", window: 1_000_000, defaultEffort: "high" },
    { id: "deepseek-v4-pro", window: 1_000_000, defaultEffort: "high", textOnly: true },
  ],
  rules: [
    {
      // An empty string will do. With tools on offer, even messages that called none need the field.
      name: "reasoning-goes-back",
      source: THINKING_GUIDE,
      check: (request) =>
        thinks(request) &&
        request.body.messages.some(
          (message: Json) =>
            message.role === "assistant" &&
            (request.tools.length > 0 || callsOf(message).length > 0) &&
            typeof message.reasoning_content !== "string",
        ) &&
        "The `reasoning_content` in the thinking mode must be passed back to the API.",
    },
    {
      name: "forced-tool",
      source: THINKING_GUIDE,
      check: (request) =>
        thinks(request) &&
        !["auto", "none"].includes(request.body.tool_choice ?? "auto") &&
        "Thinking mode does not support this tool_choice",
    },
    callsArePaired,
    assistantHasContent,
    noImagesForTextModels(
      REFERENCE,
      "Failed to deserialize the JSON body into the target type: unknown variant `image_url`, expected `text`",
    ),
    fitsWindow(
      REFERENCE,
      (tokens, window) =>
        `This model's maximum context length is ${window} tokens. However, you requested ${tokens} tokens. Please reduce the length of the messages or completion.`,
      { countsOutput: true },
    ),
  ],
  list: ({ pathname }, models) => pathname === "/v1/models" && bareList("deepseek", models),
  stream(request, answer) {
    const reasoning = thinks(request) ? answer.reasoning : "";
    const cache = { prompt_cache_hit_tokens: 0, prompt_cache_miss_tokens: request.inputTokens };
    return chunkFrames(request, answer, {
      deltas: [
        ...fieldDeltas("reasoning_content", reasoning),
        ...fieldDeltas("content", answer.text),
        ...callDeltas(answer, (_, index) => `call_0${index}_${randomId(24)}`),
      ],
      atFinish: { usage: { ...usageOf(request, answer, reasoning), ...cache } },
    });
  },
};
