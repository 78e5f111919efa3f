import { hash } from "node:crypto";
import type { LanguageModelV4ToolResultOutput } from "@ai-sdk/provider";
import type { Model } from "@/lib/models/model";
import type { ModelRequest, Prompt } from "@/lib/models/model-request";

const MAX_NAME_LENGTH = 64;
const HASH_LENGTH = 8;
const NO_ANSWER: Prompt[number] = { role: "assistant", content: [{ type: "text", text: "(I gave no answer.)" }] };

/** A tool name that every provider accepts. A name that had to change gets a hash suffix, to avoid collisions. */
function wireName(name: string): string {
  if (/^[A-Za-z_][\w-]{0,63}$/.test(name)) return name;
  const plain = name.replace(/[^\w-]/g, "_").replace(/^(?![A-Za-z_])/, "_");
  return `${plain.slice(0, MAX_NAME_LENGTH - HASH_LENGTH - 1)}_${hash("sha256", name).slice(0, HASH_LENGTH)}`;
}

/** For a protocol that takes only text from a tool. */
function textOnly(output: LanguageModelV4ToolResultOutput): LanguageModelV4ToolResultOutput {
  if (output.type !== "content") return output;
  const lines = output.value.map((part) =>
    part.type === "text" ? part.text : "[An image was shown to the user. You cannot see it.]",
  );
  return { type: "text", value: lines.join("\n") };
}

function adaptPrompt({ name, endpoint: { protocol } }: Model, prompt: Prompt): Prompt {
  const takesImages = protocol.media.imagesInToolResults;
  const idOf = (id: string): string => (protocol.callIdPattern?.test(id) === false ? wireName(id) : id);
  return prompt.flatMap((message, index) => {
    // Mistral's models refuse a user message right after a tool result, as when the user writes instead of approving.
    const isUserAfterTool = message.role === "user" && prompt[index - 1]?.role === "tool";
    if (isUserAfterTool && /stral/i.test(name)) return [NO_ANSWER, message];
    if (message.role === "system" || message.role === "user") return message;
    const content = message.content.map((part) => {
      if (part.type !== "tool-call" && part.type !== "tool-result") return part;
      const named = { ...part, toolName: wireName(part.toolName), toolCallId: idOf(part.toolCallId) };
      return named.type === "tool-result" && !takesImages ? { ...named, output: textOnly(named.output) } : named;
    });
    return { ...message, content } as Prompt[number];
  });
}

/** Adapts tool names, call ids and schemas to the provider. `trueName` maps an adapted name back to the original. */
export function adaptTools(
  model: Model,
  { prompt, tools, ...rest }: ModelRequest,
): { request: ModelRequest; trueName(name: string): string } {
  const names = new Map(tools.map(({ name }) => [wireName(name), name]));
  return {
    request: {
      ...rest,
      prompt: adaptPrompt(model, prompt),
      tools: tools.map(({ name, description, parameters }) => ({
        name: wireName(name),
        description,
        parameters: model.endpoint.protocol.schemas.forTool(parameters),
      })),
    },
    trueName: (name) => names.get(name) ?? name,
  };
}
