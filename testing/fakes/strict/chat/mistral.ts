import { fitsWindow, isReasoning, knownEffort, knownFields, noImagesForTextModels } from "../common-rules.ts";
import type { Dialect, MockModel, Rule } from "../dialect.ts";
import { CREATED, deltasOf, randomId } from "../wire.ts";
import { chatCompletions, chunkFrames, fieldDeltas, usageOf } from "./chat-completions.ts";
import { callsArePaired, messageFields } from "./chat-rules.ts";
import { mistralConversationRules, mistralError } from "./mistral-rules.ts";

const TYPES = "@mistralai/mistralai/esm/models/components/chatcompletionstreamrequest.d.ts";
const FIELDS = `model temperature top_p max_tokens stream stop random_seed metadata messages response_format tools
  tool_choice presence_penalty frequency_penalty n prediction parallel_tool_calls reasoning_effort prompt_mode
  guardrails prompt_cache_key service_tier safe_prompt`;

/** A breach of the schema is a 422, whose message is a list of paths. */
function asSchemaRule(rule: Rule): Rule {
  return {
    ...rule,
    status: 422,
    errorBody: (path) =>
      mistralError({
        detail: [{ type: "extra_forbidden", loc: ["body", ...path.split(".")], msg: "Extra inputs are not permitted" }],
      }),
  };
}

export const mistral: Dialect = {
  ...chatCompletions,
  errorBody: (message, status) => (status === 401 ? { detail: message } : mistralError(message)),
  unknownModel: (id) => [400, `Invalid model: ${id}`],
  models: [
    { id: "mistral-small-latest", window: 262_144, efforts: ["none", "high"] },
    { id: "ministral-8b-latest", window: 262_144 },
    { id: "codestral-latest", window: 256_000, textOnly: true },
  ],
  rules: [
    asSchemaRule(knownFields(TYPES, FIELDS, (field) => field)),
    asSchemaRule(
      messageFields(
        TYPES,
        { system: "", user: "", assistant: "tool_calls prefix", tool: "name tool_call_id" },
        (path) => path,
      ),
    ),
    knownEffort("@ai-sdk/mistral/src/mistral-chat-options.ts", ({ model, effort }) =>
      model.efforts
        ? `reasoning_effort ${effort} is not supported for this model, supported values: ${model.efforts.join(", ")}`
        : "reasoning_effort is not enabled for this model",
    ),
    ...mistralConversationRules,
    { ...callsArePaired, errorBody: () => mistralError("Not the same number of function calls and responses") },
    noImagesForTextModels("https://docs.mistral.ai/capabilities/vision", "Image input is not enabled for this model"),
    fitsWindow(
      TYPES,
      (tokens, window) => `Prompt contains ${tokens} tokens, too large for model with ${window} maximum context length`,
    ),
  ],
  list({ pathname }, models) {
    if (pathname !== "/v1/models") return undefined;
    const reader = {
      ...entryOf({ id: "mistral-ocr-latest", window: 16_384 }),
      capabilities: { completion_chat: false, function_calling: true, reasoning: false, vision: true, ocr: true },
    };
    return { object: "list", data: [reader, ...models.map(entryOf)] };
  },
  stream(request, answer) {
    const reasoning = isReasoning(request) ? answer.reasoning : "";
    // Calls come whole and together, with neither an index nor a type.
    const calls = answer.calls.map((call) => ({
      id: randomId(9),
      function: { name: call.name, arguments: JSON.stringify(call.arguments) },
    }));
    return chunkFrames(request, answer, {
      deltas: [
        ...deltasOf(reasoning).map((text) => ({ content: [{ type: "thinking", thinking: [{ type: "text", text }] }] })),
        ...fieldDeltas("content", answer.text),
        ...(calls.length > 0 ? [{ content: null, tool_calls: calls }] : []),
      ],
      atFinish: { usage: { ...usageOf(request, answer, reasoning), completion_tokens_details: undefined } },
    });
  },
};

function entryOf({ id, window, textOnly, efforts }: MockModel): object {
  return {
    id,
    object: "model",
    created: CREATED,
    owned_by: "mistralai",
    name: id,
    type: "base",
    aliases: [],
    max_context_length: window,
    capabilities: {
      completion_chat: true,
      function_calling: true,
      reasoning: Boolean(efforts),
      vision: !textOnly,
      ocr: false,
    },
  };
}
