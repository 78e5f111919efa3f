import type {
  JSONValue,
  LanguageModelV4Message,
  LanguageModelV4ToolResultOutput,
  SharedV4ProviderOptions,
} from "@ai-sdk/provider";
import type { Message } from "@/lib/base/message/message";
import type { Part, ToolResultPart } from "@/lib/base/message/part";
import { visibleText } from "@/lib/base/message/parts";
import { resultText } from "@/lib/base/message/tool-parts";
import type { Prompt } from "@/lib/models/model-request";
import { sentParts } from "./sent-messages";

type UserContent = Extract<LanguageModelV4Message, { role: "user" }>["content"];
type AssistantContent = Extract<LanguageModelV4Message, { role: "assistant" }>["content"];

/** The model's output in one turn, and the results of the tools that it called in that turn. */
interface Step {
  modelParts: Part[];
  results: ToolResultPart[];
}

/** Turns a history into a prompt that every provider takes: no empty message, no call without its result. */
export function writePrompt(system: string | undefined, messages: Message[]): Prompt {
  const prompt: Prompt = system ? [{ role: "system", content: system }] : [];
  for (const item of groupSteps(messages)) {
    if (!Array.isArray(item)) {
      prompt.push(...writeStep(item));
      continue;
    }
    // A reply that failed before its first word leaves two questions in a row, which some chat templates refuse.
    const last = prompt.at(-1);
    const content = last?.role === "user" ? last.content : [];
    if (content.length === 0) prompt.push({ role: "user", content });
    for (const part of item) {
      const earlier = content.at(-1);
      if (earlier?.type === "text" && part.type === "text") earlier.text += `\n\n${part.text}`;
      else content.push(part);
    }
  }
  return prompt;
}

/** Media first, which is how providers advise it, and then the text. */
function userContent(parts: Part[]): UserContent {
  const sent = sentParts(parts);
  const media = sent.flatMap((part): UserContent =>
    part.type === "attachment"
      ? [
          {
            type: "file",
            mediaType: part.mediaType ?? "",
            data: { type: "data", data: part.data ?? "" },
            ...(part.pages && { filename: part.name }),
          },
        ]
      : [],
  );
  const hasFiles = parts.some((part) => part.type === "attachment" && part.verbatim);
  const text = hasFiles ? visibleText(sent).replace(/^\n+/, "").trimEnd() : visibleText(sent);
  return text.trim() ? [...media, { type: "text", text }] : media;
}

const beginsNextStep = (part: Part, step: Step): boolean => part.type !== "tool_result" && step.results.length > 0;

function groupSteps(messages: Message[]): (UserContent | Step)[] {
  const items: (UserContent | Step)[] = [];
  // Few providers take a file in the assistant's message, so one that the model made goes with the user's next.
  let made: Part[] = [];
  for (const { role, parts } of messages) {
    if (role === "user") {
      const content = userContent([...made, ...parts]);
      made = [];
      if (content.length > 0) items.push(content);
      continue;
    }
    for (const part of sentParts(parts)) {
      if (part.type === "attachment" && part.callId) {
        made.push(part);
        continue;
      }
      let step = items.at(-1);
      if (!step || Array.isArray(step) || beginsNextStep(part, step)) {
        step = { modelParts: [], results: [] };
        items.push(step);
      }
      if (part.type === "tool_result") step.results.push(part);
      else if (part.type !== "attachment") step.modelParts.push(part);
      else {
        made.push(part);
        step.modelParts.push({ type: "text", text: `\n\n[I made ${part.name}. It is attached to the next message.]` });
      }
    }
  }
  return items;
}

function writeStep({ modelParts, results }: Step): Prompt {
  const answered = modelParts.flatMap((call) => {
    const result = call.type === "tool_call" && results.find(({ id }) => id === call.id);
    return result ? [{ call, result }] : [];
  });
  const text = visibleText(modelParts);
  const content: AssistantContent = text.trim() ? [{ type: "text", text }] : [];
  if (answered.length === 0) return content.length > 0 ? [{ role: "assistant", content }] : [];
  const calls: AssistantContent = answered.map(({ call }) => ({
    type: "tool-call",
    toolCallId: call.id,
    toolName: call.name,
    input: call.arguments,
    providerOptions: call.providerData as SharedV4ProviderOptions | undefined,
  }));
  return [
    // Providers require the reasoning that led to a tool call to be sent back with it. Other reasoning is not sent.
    { role: "assistant", content: [...reasoningBlocks(modelParts), ...content, ...calls] },
    {
      role: "tool",
      content: answered.map(({ call, result }) => ({
        type: "tool-result",
        toolCallId: call.id,
        toolName: call.name,
        output: outputOf(result),
      })),
    },
  ];
}

function outputOf({ result, error, images = [] }: ToolResultPart): LanguageModelV4ToolResultOutput {
  if (error !== undefined) return { type: "error-text", value: error };
  if (images.length === 0)
    return typeof result === "string" ? { type: "text", value: result } : { type: "json", value: result as JSONValue };
  const files = images.map(({ mediaType, data }) => ({
    type: "file" as const,
    mediaType,
    data: { type: "data" as const, data },
  }));
  return { type: "content", value: [{ type: "text", text: resultText(result) || "An image." }, ...files] };
}

function reasoningBlocks(parts: Part[]): AssistantContent {
  const blocks: AssistantContent = [];
  let text = "";
  for (const part of parts) {
    if (part.type === "reasoning") text += part.text;
    if (part.type !== "reasoning_end") continue;
    blocks.push({ type: "reasoning", text, providerOptions: part.providerData as SharedV4ProviderOptions });
    text = "";
  }
  return text ? [...blocks, { type: "reasoning", text }] : blocks;
}
