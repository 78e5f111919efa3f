import type { PromptMessage } from "@modelcontextprotocol/client";
import type { Example } from "@/lib/base/message/part";

/** A prompt as the composer takes it: a message, and the exchanges that come before it. */
export interface FilledPrompt {
  text: string;
  examples: Example[];
}

function textOf(content: PromptMessage["content"]): string {
  if (content.type === "text") return content.text;
  if (content.type === "resource_link") return `${content.name}: ${content.uri}`;
  if (content.type !== "resource") return `[Left out: ${content.mimeType}]`;
  return "text" in content.resource ? content.resource.text : `[Left out: ${content.resource.uri}]`;
}

/** Turns that do not lead up to a message of the user's become one text, in which each has its speaker's name. */
export function readPrompt(messages: PromptMessage[], maxExamples: number): FilledPrompt {
  const turns: { role: PromptMessage["role"]; text: string }[] = [];
  for (const { role, content } of messages) {
    const last = turns.at(-1);
    if (last?.role === role) last.text += `\n\n${textOf(content)}`;
    else turns.push({ role, text: textOf(content) });
  }
  const texts = turns.map(({ text }) => text);
  const pairs = (turns.length - 1) / 2;
  if (turns[0]?.role === "user" && Number.isInteger(pairs) && pairs <= maxExamples) {
    const pairAt = (index: number): Example => ({
      user: texts[2 * index] ?? "",
      assistant: texts[2 * index + 1] ?? "",
    });
    return { text: texts.at(-1) ?? "", examples: Array.from({ length: pairs }, (_, index) => pairAt(index)) };
  }
  const named = turns.map(({ role, text }) => `${role === "user" ? "User" : "Assistant"}: ${text}`);
  return { text: (turns.length > 1 ? named : texts).join("\n\n"), examples: [] };
}
