import type { Answer, ChatRequest, Dialect, Json, Message, Prompt } from "../dialect.ts";
import type { PromptCache } from "../prompt-cache.ts";
import { countTokens, CREATED, deltasOf, namedFrame, partsOf, randomId, textOf } from "../wire.ts";
import { anthropicRules } from "./anthropic-rules.ts";
import { ofType, promptBlocks } from "./blocks.ts";
import { type Claude, claudeModels } from "./claude-models.ts";
import { checkBinding, hasBindingBeta, thinkingBlock, thinks } from "./thinking.ts";

const ERROR_TYPES: Record<number, string> = { 401: "authentication_error", 404: "not_found_error" };

export const anthropic: Dialect<Claude> = {
  basePath: "/v1",
  chatPath: /\/messages/,
  models: claudeModels,
  rules: anthropicRules,
  keyOf: (headers) => headers["x-api-key"],
  badKey: [401, "invalid x-api-key"],
  unknownModel: (id) => [404, `model: ${id}`],
  errorBody: (message, status) => ({
    type: "error",
    error: { type: ERROR_TYPES[status] ?? "invalid_request_error", message },
  }),
  list: ({ pathname }, models) =>
    pathname === "/v1/models" && {
      data: models.map(entryOf),
      has_more: false,
      first_id: models[0]?.id,
      last_id: models.at(-1)?.id,
    },
  read,
  stream,
};

function entryOf({ id, window, maxOutput, efforts = [], thinkingTypes }: Claude): object {
  const support = (all: string[], supported: string[]) =>
    Object.fromEntries(all.map((name) => [name, { supported: supported.includes(name) }]));
  return {
    type: "model",
    id,
    display_name: id.replace(
      /^claude-(\w)(\w+)-(\d)-(\d).*/,
      (_, first, rest, major, minor) => `Claude ${first.toUpperCase()}${rest} ${major}.${minor}`,
    ),
    created_at: new Date(CREATED * 1000).toISOString(),
    max_input_tokens: window,
    max_tokens: maxOutput,
    capabilities: {
      image_input: { supported: true },
      pdf_input: { supported: true },
      structured_outputs: { supported: true },
      effort: { supported: efforts.length > 0, ...support(["low", "medium", "high", "xhigh", "max"], efforts) },
      thinking: {
        supported: true,
        types: support(["adaptive", "between_tools", "disabled", "enabled"], thinkingTypes),
      },
    },
  };
}

function read(body: Json): Prompt {
  const system = body.system ? [{ role: "system", content: body.system }] : [];
  return {
    messages: [...system, ...body.messages].flatMap(messagesOf),
    tools: body.tools ?? [],
    toolsForbidden: body.tool_choice?.type === "none",
    maxTokens: body.max_tokens,
    effort: body.output_config?.effort,
  };
}

function messagesOf({ role, content }: Json): Message[] {
  const blocks = partsOf(content);
  const results = ofType(blocks, "tool_result").flatMap((result) => messagesOf({ ...result, role: "tool" }));
  if (results.length > 0 && results.length === blocks.length) return results;
  const extra = blocks.map((block) => block.thinking ?? JSON.stringify(block.input)).join("");
  return [...results, { role, text: textOf(blocks), images: ofType(blocks, "image").length, extra }];
}

/** Each block of the reply as its start, followed by its deltas. */
function replyBlocks(request: ChatRequest<Claude>, { text, reasoning, calls }: Answer): object[][] {
  const blocks: object[][] = [];
  if (reasoning) {
    const { thinking, signature } = thinkingBlock(request, reasoning);
    blocks.push([
      { type: "thinking", thinking: "", signature: "" },
      ...deltasOf(thinking).map((piece) => ({ type: "thinking_delta", thinking: piece })),
      { type: "signature_delta", signature },
    ]);
  }
  if (text)
    blocks.push([{ type: "text", text: "" }, ...deltasOf(text).map((piece) => ({ type: "text_delta", text: piece }))]);
  for (const call of calls) {
    // A call without arguments streams an empty string.
    const pieces = Object.keys(call.arguments).length > 0 ? deltasOf(JSON.stringify(call.arguments)) : [""];
    blocks.push([
      { type: "tool_use", id: `toolu_01${randomId(22)}`, name: call.name, input: {} },
      ...pieces.map((piece) => ({ type: "input_json_delta", partial_json: piece })),
    ]);
  }
  return blocks;
}

function stream(request: ChatRequest<Claude>, answer: Answer, cache: PromptCache): string[] {
  const { body, model, inputTokens } = request;
  const reasoning = thinks(request) ? answer.reasoning : "";
  const { read, written } = cache.use({
    scope: model.id,
    blocks: promptBlocks(body),
    automatic: Boolean(body.cache_control),
    inputTokens,
    minimumTokens: model.minimumCached,
  });
  const usage = {
    input_tokens: inputTokens - read - written,
    cache_creation_input_tokens: written,
    cache_read_input_tokens: read,
  };
  const dropped = checkBinding(request).dropped.map((path) => ({
    type: "thinking_dropped",
    path,
    reason: "prefix_binding_mismatch",
  }));
  const message = {
    id: `msg_01${randomId(22)}`,
    type: "message",
    role: "assistant",
    model: model.id,
    content: [],
    stop_reason: null,
    usage: { ...usage, output_tokens: 1 },
    input_transformations: hasBindingBeta(request) ? dropped : undefined,
  };
  return [
    { type: "message_start", message },
    { type: "ping" },
    ...replyBlocks(request, { ...answer, reasoning }).flatMap(([start, ...deltas], index) => [
      { type: "content_block_start", index, content_block: start },
      ...deltas.map((delta) => ({ type: "content_block_delta", index, delta })),
      { type: "content_block_stop", index },
    ]),
    {
      type: "message_delta",
      delta: { stop_reason: answer.calls.length > 0 ? "tool_use" : "end_turn", stop_sequence: null },
      usage: { ...usage, output_tokens: answer.outputTokens + countTokens(reasoning) },
    },
    { type: "message_stop" },
  ].map(namedFrame);
}
