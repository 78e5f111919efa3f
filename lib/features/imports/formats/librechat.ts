import type { Part } from "@/lib/base/message/part";
import type { Format, IncomingMessage } from "../incoming";
import {
  asParagraphs,
  attachment,
  type Fields,
  fieldsOf,
  idOf,
  keyOf,
  objectsOf,
  outcomeOf,
  replyParts,
  textOf,
  textPart,
  timeOf,
  toolCall,
  toolResult,
} from "./lenient";

const valueOf = (text: unknown): string => textOf(text) ?? textOf(fieldsOf(text).value) ?? "";

/** Citation anchors are private-use characters, which LibreChat often stores spelled out as escapes. */
const withoutMarks = (text: string): string =>
  text.replace(/ ?(\ue202|\\ue202)turn\d+[a-z]+\d+|[\ue200-\ue206]|\\ue20[0-6]/g, "");

function readPart(part: Fields, key: string, readText: (text: string) => Part[]): Part[] {
  const call = fieldsOf(part.tool_call);
  const details = { ...call, ...fieldsOf(call.function) };
  const id = idOf(call.id) ?? key;
  if (part.type === "text") return readText(valueOf(part.text));
  if (part.type === "think") return textPart(valueOf(part.think), "reasoning");
  if (part.type === "image_file") return [attachment(fieldsOf(part.image_file).filename ?? "image")];
  if (part.type === "tool_call")
    return [
      toolCall(id, details.name ?? call.type, details.args ?? details.arguments),
      ...(details.output ? [toolResult(id, details.output)] : []),
    ];
  return part.type === "error" ? textPart(valueOf(part.error ?? part.text)) : [];
}

function readMessage(
  message: Fields,
  key: string,
  parentKey: string | undefined,
  defaultModel: string | undefined,
): IncomingMessage {
  const byUser = message.isCreatedByUser === true;
  const readText = (text: string): Part[] => (byUser ? textPart(text) : replyParts(withoutMarks(text)));
  const content = objectsOf(message.content).flatMap((part) => readPart(part, key, readText));
  const parts = [
    ...(content.length > 0 ? asParagraphs(content) : readText(valueOf(message.text))),
    ...objectsOf(message.files).map((file) => attachment(file.filename)),
  ];
  const common = { key, parentKey, parts, createdAt: timeOf(message.createdAt) };
  if (byUser) return { ...common, role: "user" };
  let status: IncomingMessage["status"] = "complete";
  if (message.error) status = "failed";
  else if (message.unfinished) status = "stopped";
  return {
    ...common,
    role: "assistant",
    model: textOf(message.model) ?? defaultModel,
    status,
    outcome: status === "complete" ? outcomeOf(null, message.tokenCount) : undefined,
  };
}

export const libreChat: Format = {
  matches: (value) => "messagesTree" in value || ("conversationId" in value && Array.isArray(value.messages)),
  read({ conversationId, title, options, messages: flat, messagesTree }) {
    const roots = objectsOf(messagesTree).length > 0 ? objectsOf(messagesTree) : objectsOf(flat);
    const stack = roots.map((message): [Fields, string | undefined] => [message, undefined]).reverse();
    const messages: IncomingMessage[] = [];
    for (let next = stack.pop(); next; next = stack.pop()) {
      const [message, nestedIn] = next;
      const key = idOf(message.messageId) ?? String(messages.length);
      const parentKey =
        nestedIn ?? ("parentMessageId" in message ? idOf(message.parentMessageId) : messages.at(-1)?.key);
      messages.push(readMessage(message, key, parentKey, textOf(fieldsOf(options).model)));
      for (const child of objectsOf(message.children).reverse()) stack.push([child, key]);
    }
    return {
      key: keyOf("librechat", idOf(conversationId) ?? [messages[0]?.key, title]),
      title: textOf(title),
      messages,
      leafKey: messages.at(-1)?.key,
    };
  },
};
