import { Lexer } from "marked";
import type { PublicMessage } from "@/lib/conversations/public-message";
import { DEMO_MODEL, DEMO_NAME } from "@/lib/providers/presets";

const notes: Partial<Record<PublicMessage["status"], string>> = {
  streaming: "This reply was still being written.",
  stopped: "This reply was stopped.",
  interrupted: "This reply was interrupted.",
  failed: "This reply failed.",
};

/** The current branch as a document to read. */
export function writeMarkdown(title: string, messages: PublicMessage[]): string {
  return `${[`# ${literal(title)}`, ...messages.flatMap(writeMessage)].join("\n\n")}\n`;
}

function writeMessage({ role, model, content, reasoning, toolCalls, toolResults, status }: PublicMessage): string[] {
  const speaker =
    role === "user" ? "You" : model === DEMO_MODEL ? DEMO_NAME : model ? `Assistant (${literal(model)})` : "Assistant";
  return [
    `## ${speaker}`,
    ...toolResults.map((result) => `Tool result:\n\n${jsonBlock(result)}`),
    reasoning.trim() && `**Reasoning**\n\n${reasoning.trim()}`.replace(/^/gm, "> "),
    withFenceClosed(content),
    ...toolCalls.map((call) => `Tool call:\n\n${jsonBlock(call)}`),
    notes[status] ? `*${notes[status]}*` : "",
  ].filter(Boolean);
}

const literal = (text: string): string => text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>#&~]/g, "\\$&");

// JSON has no line that begins with a backtick, so nothing in it can close the fence.
const jsonBlock = (value: unknown): string => `\`\`\`json\n${JSON.stringify(value, null, 2)}\n\`\`\``;

/** A reply that ends inside a code block would swallow the messages after it. */
function withFenceClosed(text: string): string {
  if (!/```|~~~/.test(text)) return text;
  const last = new Lexer({ gfm: true }).blockTokens(`${text.replace(/\r\n?/g, "\n")}\n\nend`, []).at(-1);
  const fence = last?.type === "code" && /^ *(`{3,}|~{3,})/.exec(last.raw)?.[1];
  return fence ? `${text}\n${fence}` : text;
}
