import { fitsWindow, knownFields } from "../common-rules.ts";
import type { Json, Rule } from "../dialect.ts";
import { openAiModelRules, tooLong } from "../openai-models.ts";
import { verify } from "../signatures.ts";
import { firstOf } from "../wire.ts";

const TYPES = "openai/resources/responses/responses.d.ts";
const FIELDS = `background context_management conversation include input instructions max_output_tokens max_tool_calls
  metadata model moderation parallel_tool_calls previous_response_id prompt prompt_cache_key prompt_cache_options
  prompt_cache_retention reasoning safety_identifier service_tier store stream stream_options temperature text
  tool_choice tools top_logprobs top_p truncation user`;

export function itemsOf({ input }: Json): Json[] {
  return typeof input === "string" ? [{ role: "user", content: input }] : input;
}

export const responsesRules: Rule[] = [
  knownFields(TYPES, FIELDS, (field) => `Unknown parameter: '${field}'.`),
  ...openAiModelRules,
  {
    name: "output-minimum",
    source: "https://platform.openai.com/docs/api-reference/responses/create",
    check: ({ maxTokens = Infinity }) =>
      maxTokens < 16 &&
      `Invalid 'max_output_tokens': integer below minimum value. Expected a value >= 16, but got ${maxTokens} instead.`,
  },
  {
    name: "part-types",
    source: TYPES,
    check: ({ body }) =>
      firstOf(itemsOf(body), ({ role, content }) => {
        if (!role || !Array.isArray(content)) return undefined;
        const known = role === "assistant" ? ["output_text", "refusal"] : ["input_text", "input_image", "input_file"];
        return firstOf(
          content,
          ({ type }) => !known.includes(type) && `Invalid value: '${type}'. Supported values are: ${known.join(", ")}.`,
        );
      }),
  },
  {
    name: "call-id-length",
    source: "https://github.com/AnswerDotAI/fastllm/issues/45",
    check: ({ body }) =>
      firstOf(itemsOf(body), ({ call_id = "" }, index) => tooLong(`input[${index}].call_id`, call_id, 64)),
  },
  {
    name: "call-pairing",
    source: "https://platform.openai.com/docs/guides/function-calling",
    check: ({ body }) =>
      firstOf(itemsOf(body), ({ type, call_id: id }, index) => {
        const has = (items: Json[], other: string) => items.some((item) => item.type === other && item.call_id === id);
        if (type === "function_call")
          return (
            !has(body.input.slice(index), "function_call_output") && `No tool output found for function call ${id}.`
          );
        return (
          type === "function_call_output" &&
          !has(body.input.slice(0, index), "function_call") &&
          `No tool call found for function call output with call_id ${id}.`
        );
      }),
  },
  {
    // The mock stores nothing, as if every request had store: false.
    name: "stored-items",
    source: "https://github.com/vercel/ai/issues/7543",
    status: 404,
    check: ({ body }) =>
      firstOf(
        itemsOf(body),
        ({ type, id, encrypted_content }) =>
          (type === "item_reference" || (type === "reasoning" && !encrypted_content)) &&
          `Item with id '${id}' not found. Items are not persisted when \`store\` is set to false.`,
      ),
  },
  {
    name: "encrypted-content",
    source: "https://developers.openai.com/api/docs/guides/reasoning",
    check: ({ body }) =>
      firstOf(itemsOf(body), ({ id, encrypted_content }) => {
        if (!encrypted_content) return undefined;
        const facts = verify("openai", encrypted_content);
        return (!facts || (id && id !== facts.id)) && `The encrypted content for item ${id} could not be verified.`;
      }),
  },
  fitsWindow(
    TYPES,
    () => "Your input exceeds the context window of this model. Please adjust your input and try again.",
  ),
];
