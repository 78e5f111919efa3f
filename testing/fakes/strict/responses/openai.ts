import { bareList, chatCompletions } from "../chat/chat-completions.ts";
import { isReasoning } from "../common-rules.ts";
import type { Answer, Call, ChatRequest, Dialect, Json, Message, Prompt } from "../dialect.ts";
import { gpt41, gpt54Mini, gpt6Sol } from "../openai-models.ts";
import { sign } from "../signatures.ts";
import { countTokens, CREATED, deltasOf, HEX, namedFrame, partsOf, randomId, textOf } from "../wire.ts";
import { itemsOf, responsesRules } from "./responses-rules.ts";

/** An item of the output: as it starts, the events that fill it, and as it ends. */
interface Output {
  added: object;
  events: { type: string; [field: string]: unknown }[];
  done: { id: string; [field: string]: unknown };
}

export const openai: Dialect = {
  ...chatCompletions,
  chatPath: /\/responses/,
  badKey: [401, "Incorrect API key provided."],
  models: [gpt6Sol, gpt54Mini, gpt41],
  rules: responsesRules,
  list: ({ pathname }, models) =>
    pathname === "/v1/models" && bareList("system", [{ id: "text-embedding-3-small" }, { id: "whisper-1" }, ...models]),
  read,
  stream,
};

function read(body: Json): Prompt {
  const system = body.instructions ? [{ role: "system", content: body.instructions }] : [];
  return {
    messages: [...system, ...itemsOf(body)].map(messageOf),
    tools: body.tools ?? [],
    toolsForbidden: body.tool_choice === "none",
    maxTokens: body.max_output_tokens,
    effort: body.reasoning?.effort,
  };
}

function messageOf(item: Json): Message {
  const parts = partsOf(item.content ?? item.output);
  return {
    role: item.type === "function_call_output" ? "tool" : (item.role ?? "assistant"),
    text: textOf(parts),
    images: parts.filter(({ type }) => type === "input_image").length,
    extra: item.arguments,
  };
}

function reasoningOutput({ body }: ChatRequest, text: string): Output {
  const id = `rs_${randomId(50, HEX)}`;
  const added = { id, type: "reasoning", summary: [] };
  const done = { ...added, encrypted_content: sign("openai", { id }) };
  if (!body.reasoning?.summary) return { added, events: [], done };
  const part = { type: "summary_text", text };
  const events = [
    { type: "response.reasoning_summary_part.added", part: { ...part, text: "" } },
    ...deltasOf(text).map((delta) => ({ type: "response.reasoning_summary_text.delta", delta })),
    { type: "response.reasoning_summary_text.done", text },
    { type: "response.reasoning_summary_part.done", part },
  ];
  return { added, events: events.map((event) => ({ ...event, summary_index: 0 })), done: { ...done, summary: [part] } };
}

function textOutput(text: string): Output {
  const added = {
    id: `msg_${randomId(50, HEX)}`,
    type: "message",
    role: "assistant",
    status: "in_progress",
    content: [],
  };
  const part = { type: "output_text", annotations: [], text };
  const events = [
    { type: "response.content_part.added", part: { ...part, text: "" } },
    ...deltasOf(text).map((delta) => ({ type: "response.output_text.delta", delta })),
    { type: "response.output_text.done", text },
    { type: "response.content_part.done", part },
  ];
  return {
    added,
    events: events.map((event) => ({ ...event, content_index: 0 })),
    done: { ...added, status: "completed", content: [part] },
  };
}

function callOutput(call: Call): Output {
  const json = JSON.stringify(call.arguments);
  const item = {
    id: `fc_${randomId(50, HEX)}`,
    type: "function_call",
    call_id: `call_${randomId(24)}`,
    name: call.name,
  };
  return {
    added: { ...item, status: "in_progress", arguments: "" },
    events: [
      ...deltasOf(json).map((delta) => ({ type: "response.function_call_arguments.delta", delta })),
      { type: "response.function_call_arguments.done", arguments: json },
    ],
    done: { ...item, status: "completed", arguments: json },
  };
}

function stream(request: ChatRequest, { text, calls, ...answer }: Answer): string[] {
  const reasoning = isReasoning(request) ? answer.reasoning : "";
  const outputs = [
    ...(reasoning ? [reasoningOutput(request, reasoning)] : []),
    ...(text ? [textOutput(text)] : []),
    ...calls.map(callOutput),
  ];
  const response = {
    id: `resp_${randomId(50, HEX)}`,
    object: "response",
    created_at: CREATED,
    model: request.model.id,
  };
  const outputTokens = answer.outputTokens + countTokens(reasoning);
  const usage = {
    input_tokens: request.inputTokens,
    input_tokens_details: { cached_tokens: 0 },
    output_tokens: outputTokens,
    output_tokens_details: { reasoning_tokens: countTokens(reasoning) },
    total_tokens: request.inputTokens + outputTokens,
  };
  return [
    { type: "response.created", response: { ...response, status: "in_progress", output: [] } },
    ...outputs.flatMap(({ added, events, done }, output_index) => [
      { type: "response.output_item.added", output_index, item: added },
      ...events.map((event) => ({ ...event, output_index, item_id: done.id })),
      { type: "response.output_item.done", output_index, item: done },
    ]),
    {
      type: "response.completed",
      response: { ...response, status: "completed", output: outputs.map(({ done }) => done), usage },
    },
  ]
    .map((event, index) => ({ ...event, sequence_number: index }))
    .map(namedFrame);
}
