import type { LanguageModelV4Message } from "@ai-sdk/provider";
import type { Prompt } from "@/lib/models/model-request";

/** A message as Ollama's API spells it. The built-in engine takes the same. */
export interface PlainMessage {
  role: LanguageModelV4Message["role"];
  content: string;
  /** In base64. */
  images?: unknown[];
  thinking?: string;
  tool_calls?: { id: string; function: { name: string; arguments: unknown } }[];
  /** With `tool_call_id`, set on a tool's result to say which call it answers. */
  tool_name?: string;
  tool_call_id?: string;
}

export const plainMessages = (prompt: Prompt): PlainMessage[] => prompt.flatMap(writeMessage);

function writeMessage({ role, content }: LanguageModelV4Message): PlainMessage[] {
  if (role === "system") return [{ role, content }];
  const joined = (type: "text" | "reasoning"): string =>
    content.map((part) => (part.type === type ? part.text : "")).join("");
  if (role === "tool") {
    return content.flatMap((part) => {
      if (part.type !== "tool-result" || !("value" in part.output)) return [];
      const { value } = part.output;
      return [
        {
          role,
          tool_name: part.toolName,
          tool_call_id: part.toolCallId,
          content: typeof value === "string" ? value : JSON.stringify(value),
        },
      ];
    });
  }
  const calls = content.flatMap((part) =>
    part.type === "tool-call"
      ? [{ id: part.toolCallId, function: { name: part.toolName, arguments: part.input } }]
      : [],
  );
  const images = content.flatMap((part) => (part.type === "file" && part.data.type === "data" ? [part.data.data] : []));
  return [
    {
      role,
      content: joined("text"),
      images: images.length > 0 ? images : undefined,
      thinking: joined("reasoning") || undefined,
      tool_calls: calls.length > 0 ? calls : undefined,
    },
  ];
}
