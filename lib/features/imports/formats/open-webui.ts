import type { Part } from "@/lib/base/message/part";
import { BadConversation, type Format, type IncomingMessage } from "../incoming";
import {
  asParagraphs,
  attachment,
  blocksText,
  failureOf,
  type Fields,
  fieldsOf,
  idOf,
  isObject,
  keyOf,
  objectsOf,
  outcomeOf,
  replyParts,
  roleOf,
  textOf,
  textPart,
  timeOf,
  toolCall,
  toolResult,
} from "./lenient";

const ENTITIES: Record<string, string> = {
  "&gt;": ">",
  "&lt;": "<",
  "&quot;": '"',
  "&#x27;": "'",
  "&#39;": "'",
  "&amp;": "&",
};
const unescape = (html: string): string =>
  html.replace(/&(gt|lt|quot|#x27|#39|amp);/g, (entity) => ENTITIES[entity] ?? entity);

/** Open WebUI embeds reasoning and tool calls in a message's text, as `<details>` elements. */
function readContent(content: string, key: string): Part[] {
  const parts: Part[] = [];
  let end = 0;
  for (const { 0: whole, 1: type, 2: attributes = "", 3: body = "", index } of content.matchAll(
    /<details\s+type="(reasoning|tool_calls|code_interpreter)"([^>]*)(?:>|$)([^]*?)(?:<\/details>|$)/g,
  )) {
    const fields = Object.fromEntries(
      Array.from(attributes.matchAll(/(\w{1,20})="([^"]*)"/g), ([, name, value = ""]) => [name, unescape(value)]),
    ) as Fields;
    const inside = unescape(body.replace(/^\s*<summary>.*?<\/summary>/s, "")).trim();
    const id = idOf(fields.id) ?? `${key}-${index}`;
    parts.push(...textPart(content.slice(end, index).trim()));
    if (type === "reasoning") parts.push(...textPart(inside.replace(/^> ?/gm, ""), "reasoning"));
    else parts.push(toolCall(id, fields.name ?? type, fields.arguments), toolResult(id, fields.result ?? inside));
    end = index + whole.length;
  }
  return [...parts, ...replyParts(end > 0 ? content.slice(end).trim() : content)];
}

function readOutput({ type, id, call_id, name, arguments: values, content, summary, output }: Fields): Part[] {
  const callId = idOf(call_id) ?? idOf(id) ?? "call";
  if (type === "reasoning") return textPart(blocksText(content) || blocksText(summary), "reasoning");
  if (type === "function_call") return [toolCall(callId, name, values)];
  if (type === "function_call_output") return [toolResult(callId, blocksText(output))];
  return type === "message" ? textPart(blocksText(content)) : [];
}

/** Takes the text from `content`, which the user saw and could edit, and the full reasoning and calls from `output`. */
function mergeParts(output: Part[], content: Part[]): Part[] {
  if (output.length === 0) return content;
  const texts = content.filter(({ type }) => type === "text");
  if (texts.length === 0) return output;
  return [...output.filter(({ type }) => type !== "text"), ...texts];
}

function endingOf(message: Fields): Pick<IncomingMessage, "status" | "outcome"> {
  if (message.error) return { status: "failed", outcome: failureOf(textOf(fieldsOf(message.error).content)) };
  if (message.done === false) return { status: "interrupted", outcome: undefined };
  const usage = fieldsOf(message.usage ?? message.info);
  const inputTokens = usage.prompt_tokens ?? usage.prompt_eval_count;
  const outputTokens = usage.completion_tokens ?? usage.eval_count;
  return { status: "complete", outcome: outcomeOf(inputTokens, outputTokens) };
}

function readMessage(key: string, message: Fields, parentKey: string | undefined): IncomingMessage {
  const content = blocksText(message.content);
  const files = objectsOf(message.files).map((file) => attachment(file.name ?? file.type));
  const common = { key, parentKey, createdAt: timeOf(message.timestamp) };
  const role = roleOf(message.role);
  if (role !== "assistant")
    return { ...common, role: "user", parts: role === "user" ? [...textPart(content), ...files] : [] };
  const output = objectsOf(message.output).flatMap(readOutput);
  const written = readContent(content, key);
  const parts = mergeParts(output, written);
  return {
    ...common,
    role: "assistant",
    parts: [...asParagraphs(parts), ...files],
    model: textOf(message.model),
    keepEmpty: Boolean(message.error),
    ...endingOf(message),
  };
}

const chatOf = (value: Fields): Fields => (isObject(value.chat) ? value.chat : value);

export const openWebUi: Format = {
  matches(value) {
    const chat = chatOf(value);
    const hasMessageTree = "messages" in fieldsOf(chat.history);
    const isWrappedChat = isObject(value.chat) && "title" in value;
    const isFlatChat = Array.isArray(chat.models) && Array.isArray(chat.messages);
    return hasMessageTree || isWrappedChat || isFlatChat;
  },
  read(value) {
    const chat = chatOf(value);
    const history = fieldsOf(chat.history);
    // `history.messages` must be a map from ids to messages.
    const holdsOnlyObjects = Object.values(history.messages ?? {}).every(isObject);
    const isNonEmptyList = Array.isArray(history.messages) && history.messages.length > 0;
    if (!holdsOnlyObjects || isNonEmptyList)
      throw new BadConversation("Its messages are not in the form that Open WebUI writes.");
    const tree = Object.entries(fieldsOf(history.messages)).map(([key, message]) =>
      readMessage(key, fieldsOf(message), idOf(fieldsOf(message).parentId)),
    );
    const flat = objectsOf(chat.messages);
    const flatKey = (index: number): string | undefined =>
      index < 0 ? undefined : (idOf(flat[index]?.id) ?? String(index));
    const messages =
      tree.length > 0
        ? tree
        : flat.map((message, index) => readMessage(flatKey(index) ?? "", message, flatKey(index - 1)));
    return {
      key: keyOf(
        "open-webui",
        idOf(value.id) ?? idOf(chat.id) ?? [messages[0]?.key, messages[0]?.createdAt, messages[0]?.parts],
      ),
      title: textOf(value.title) ?? textOf(chat.title),
      messages,
      leafKey: idOf(history.currentId),
      createdAt: timeOf(value.created_at) ?? timeOf(chat.timestamp),
      updatedAt: timeOf(value.updated_at),
      pinned: value.pinned === true,
      archived: value.archived === true,
    };
  },
};
