import type { Answer, ChatRequest, Dialect, Json, Message, MockModel, Prompt } from "../dialect.ts";
import { sign } from "../signatures.ts";
import { countTokens, deltasOf, randomId, textOf } from "../wire.ts";
import { googleRules, partsWith } from "./google-rules.ts";

const efforts = ["low", "medium", "high"];

export const google: Dialect = {
  basePath: "/v1beta",
  chatPath: /\/models\/(.+):streamGenerateContent/,
  models: [
    { id: "gemini-3.8-flash", window: 1_048_576, efforts, defaultEffort: "medium" },
    { id: "gemini-3.1-pro-preview", window: 1_048_576, efforts, defaultEffort: "high" },
    { id: "gemini-2.5-flash-lite", window: 1_048_576 },
  ],
  rules: googleRules,
  keyOf: (headers) => headers["x-goog-api-key"],
  badKey: [400, "API key not valid. Please pass a valid API key."],
  unknownModel: (id) => [
    404,
    `models/${id} is not found for API version v1beta, or is not supported for generateContent.`,
  ],
  errorBody: (message, code) => ({ error: { code, message, status: code === 404 ? "NOT_FOUND" : "INVALID_ARGUMENT" } }),
  list({ pathname }, models) {
    const embedder = {
      name: "models/gemini-embedding-001",
      inputTokenLimit: 2048,
      supportedGenerationMethods: ["embedContent"],
    };
    return pathname === "/v1beta/models" && { models: [embedder, ...models.map(entryOf)] };
  },
  read,
  stream,
};

function entryOf({ id, window }: MockModel): object {
  return {
    name: `models/${id}`,
    displayName: id.replaceAll("-", " ").replace(/\b[a-z]/g, (letter) => letter.toUpperCase()),
    inputTokenLimit: window,
    outputTokenLimit: 65_536,
    supportedGenerationMethods: ["generateContent", "countTokens"],
    thinking: true,
  };
}

function read({ systemInstruction, contents, tools = [], toolConfig, generationConfig }: Json): Prompt {
  const system = systemInstruction ? [{ ...systemInstruction, role: "system" }] : [];
  return {
    messages: [...system, ...contents].flatMap(messagesOf),
    tools: tools.flatMap((tool: Json) => tool.functionDeclarations ?? []),
    toolsForbidden: toolConfig?.functionCallingConfig?.mode === "NONE",
    maxTokens: generationConfig?.maxOutputTokens,
    effort: generationConfig?.thinkingConfig?.thinkingLevel?.toLowerCase(),
  };
}

function messagesOf(content: Json): Message[] {
  const results = partsWith(content, "functionResponse").map((part) => ({
    role: "tool",
    text: JSON.stringify(part.functionResponse.response),
  }));
  if (results.length > 0 && partsWith(content, "text").length === 0) return results;
  const message = {
    role: content.role === "model" ? "assistant" : content.role,
    text: textOf(content.parts),
    images: partsWith(content, "inlineData").length,
    extra: partsWith(content, "functionCall")
      .map((part) => JSON.stringify(part.functionCall.args))
      .join(""),
  };
  return [...results, message];
}

function stream({ body, model, inputTokens }: ChatRequest, { text, reasoning, calls, outputTokens }: Answer): string[] {
  const { includeThoughts, thinkingBudget = model.defaultEffort ? -1 : 0 } =
    body.generationConfig?.thinkingConfig ?? {};
  const thoughts = thinkingBudget === 0 ? "" : reasoning;
  // The signature is on the first call, or else on an empty text at the end. Calls have no ids.
  const signed = model.defaultEffort || thoughts ? { thoughtSignature: sign("google", { nonce: randomId(60) }) } : {};
  const parts = [
    ...deltasOf(includeThoughts ? thoughts : "").map((piece) => ({ text: piece, thought: true })),
    ...deltasOf(text).map((piece) => ({ text: piece })),
    ...calls.map((call, index) => ({
      functionCall: { name: call.name, args: call.arguments },
      ...(index === 0 && signed),
    })),
    { text: "", ...(calls.length === 0 && signed) },
  ];
  const usageMetadata = {
    promptTokenCount: inputTokens,
    candidatesTokenCount: outputTokens,
    thoughtsTokenCount: countTokens(thoughts),
    totalTokenCount: inputTokens + outputTokens + countTokens(thoughts),
  };
  const responseId = randomId(23);
  return parts.map((part, index) => {
    const finishReason = index === parts.length - 1 ? "STOP" : undefined;
    const candidates = [{ content: { parts: [part], role: "model" }, finishReason, index: 0 }];
    return `data: ${JSON.stringify({ candidates, usageMetadata, modelVersion: model.id, responseId })}\r\n\r\n`;
  });
}
