import { fitsWindow, isReasoning, noImagesForTextModels } from "../common-rules.ts";
import type { Dialect, MockModel } from "../dialect.ts";
import { CREATED } from "../wire.ts";
import { callDeltas, chatCompletions, chunkFrames, fieldDeltas, usageOf } from "./chat-completions.ts";

interface HostedModel extends MockModel {
  /** Open models number their calls afresh in each reply, so the ids repeat within a conversation. */
  callId(name: string, index: number): string;
}

export const together: Dialect<HostedModel> = {
  ...chatCompletions,
  unknownModel: (id) => [
    404,
    `Unable to access model ${id}. Please visit https://api.together.ai/models to view the list of supported models.`,
  ],
  models: [
    {
      id: "moonshotai/Kimi-K3",
      window: 1_048_576,
      defaultEffort: "high",
      callId: (name, index) => `functions.${name}:${index}`,
    },
    {
      id: "zai-org/GLM-5.3",
      window: 1_048_576,
      defaultEffort: "high",
      textOnly: true,
      callId: (_, index) => `call_${index}`,
    },
  ],
  rules: [
    noImagesForTextModels(
      "https://docs.together.ai/docs/vision-overview",
      "Input validation error: this model does not support image input",
    ),
    fitsWindow(
      "together-ai/resources/chat/completions.d.ts",
      (tokens, window) =>
        `Input validation error: \`inputs\` tokens + \`max_new_tokens\` must be <= ${window}. Given: ${tokens} tokens`,
      { countsOutput: true },
    ),
  ],
  // The list is a bare array, and its prices are for a million tokens.
  list: ({ pathname }, models) =>
    pathname === "/v1/models" && [
      { id: "black-forest-labs/FLUX.1-schnell", object: "model", created: CREATED, type: "image" },
      ...models.map(({ id, window }) => ({
        id,
        object: "model",
        created: CREATED,
        type: "chat",
        display_name: id.split("/")[1],
        context_length: window,
        pricing: { hourly: 0, input: 1.4, output: 4.4, base: 0, finetune: 0 },
      })),
    ],
  stream(request, answer) {
    const reasoning = isReasoning(request) && request.body.reasoning?.enabled !== false ? answer.reasoning : "";
    const { completion_tokens_details: details, ...usage } = usageOf(request, answer, reasoning);
    return chunkFrames(request, answer, {
      deltas: [
        ...fieldDeltas("reasoning", reasoning),
        ...fieldDeltas("content", answer.text),
        ...callDeltas(answer, request.model.callId),
      ],
      usageAfter: { ...usage, ...details },
    });
  },
};
