import type { Answer, ChatRequest, Json, MockModel, Prompt } from "../dialect.ts";
import { openAiError } from "../openai-models.ts";
import { bearerKey, countTokens, CREATED, dataFrame, deltasOf, partsOf, randomId, textOf } from "../wire.ts";

/** What the providers of Chat Completions share, unless they say otherwise. */
export const chatCompletions = {
  basePath: "/v1",
  chatPath: /\/chat\/completions/,
  keyOf: bearerKey,
  badKey: [401, "Invalid API Key"] as [number, string],
  unknownModel: (id: string): [number, string] => [
    404,
    `The model \`${id}\` does not exist or you do not have access to it.`,
  ],
  errorBody: openAiError,
  read,
};

function read(body: Json): Prompt {
  return {
    messages: body.messages.map((message: Json) => ({
      role: message.role,
      text: textOf(message.content),
      images: partsOf(message.content).filter(({ type }) => type === "image_url").length,
      extra: [
        message.reasoning_content,
        message.reasoning,
        ...callsOf(message).map((call) => call.function.arguments),
      ].join(""),
    })),
    tools: (body.tools ?? []).map((tool: Json) => tool.function),
    toolsForbidden: body.tool_choice === "none",
    maxTokens: body.max_completion_tokens ?? body.max_tokens,
    effort: body.reasoning_effort ?? body.reasoning?.effort,
  };
}

export function callsOf(message: Json): Json[] {
  return message?.tool_calls ?? [];
}

/** The list of a provider that tells nothing but names. */
export function bareList(owner: string, models: Pick<MockModel, "id">[]): object {
  return { object: "list", data: models.map(({ id }) => ({ id, object: "model", created: CREATED, owned_by: owner })) };
}

/** The usual usage, in which reasoning is a part of the completion. */
export function usageOf({ inputTokens }: ChatRequest, { outputTokens }: Answer, reasoning = "") {
  const completion = outputTokens + countTokens(reasoning);
  return {
    prompt_tokens: inputTokens,
    completion_tokens: completion,
    total_tokens: inputTokens + completion,
    completion_tokens_details: { reasoning_tokens: countTokens(reasoning) },
  };
}

export function fieldDeltas(field: string, text: string): object[] {
  return deltasOf(text).map((piece) => ({ [field]: piece }));
}

/** Each call as a delta with its name and then deltas with its arguments, or as one delta if `whole`. */
export function callDeltas({ calls }: Answer, idOf: (name: string, index: number) => string, { whole = false } = {}) {
  return calls.flatMap((call, index) => {
    const json = JSON.stringify(call.arguments);
    const start = {
      id: idOf(call.name, index),
      type: "function",
      function: { name: call.name, arguments: whole ? json : "" },
    };
    const rest = whole ? [] : deltasOf(json).map((piece) => ({ function: { arguments: piece } }));
    return [start, ...rest].map((piece) => ({ tool_calls: [{ index, ...piece }] }));
  });
}

interface Chunks {
  deltas: object[];
  /** Fields of every chunk. */
  always?: object;
  /** Fields of the chunk with the finish reason. */
  atFinish?: object;
  /** Usage in a last chunk that has no choices. */
  usageAfter?: object;
}

export function chunkFrames({ model }: ChatRequest, { calls }: Answer, chunks: Chunks): string[] {
  const { deltas, always, atFinish, usageAfter } = chunks;
  const head = {
    id: `chatcmpl-${randomId(29)}`,
    object: "chat.completion.chunk",
    created: CREATED,
    model: model.id,
    ...always,
  };
  const finish = { index: 0, delta: {}, finish_reason: calls.length > 0 ? "tool_calls" : "stop" };
  const payloads = [
    ...[{ role: "assistant", content: "" }, ...deltas].map((delta) => ({
      choices: [{ index: 0, delta, finish_reason: null }],
    })),
    { choices: [finish], ...atFinish },
    ...(usageAfter ? [{ choices: [], usage: usageAfter }] : []),
  ];
  return [...payloads.map((payload) => dataFrame({ ...head, ...payload })), "data: [DONE]\n\n"];
}
