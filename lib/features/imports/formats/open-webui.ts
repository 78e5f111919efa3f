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

/** Reasoning and tool calls stand in the text as HTML. */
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

function readMessage(key: string, message: Fields, parentKey: string | undefined): IncomingMessage {
  const content = blocksText(message.content);
  const files = objectsOf(message.files).map((file) => attachment(file.name ?? file.type));
  const common = { key, parentKey, createdAt: timeOf(message.timestamp) };
  const role = roleOf(message.role);
  if (role !== "assistant")
    return { ...common, role: "user", parts: role === "user" ? [...textPart(content), ...files] : [] };
  const output = objectsOf(message.output).flatMap(readOutput);
  const written = readContent(content, key);
  // The content is what the user saw and could edit; the output holds the whole of the reasoning and the calls.
  const parts =
    output.length > 0 && written.some(({ type }) => type === "text")
      ? [...output.filter(({ type }) => type !== "text"), ...written.filter(({ type }) => type === "text")]
      : output.length > 0
        ? output
        : written;
  const usage = fieldsOf(message.usage ?? message.info);
  return {
    ...common,
    role: "assistant",
    parts: [...asParagraphs(parts), ...files],
    model: textOf(message.model),
    keepEmpty: Boolean(message.error),
    status: message.error ? "failed" : message.done === false ? "interrupted" : "complete",
    outcome: message.error
      ? failureOf(textOf(fieldsOf(message.error).content))
      : message.done === false
        ? undefined
        : outcomeOf(usage.prompt_tokens ?? usage.prompt_eval_count, usage.completion_tokens ?? usage.eval_count),
  };
}

const chatOf = (value: Fields): Fields => (isObject(value.chat) ? value.chat : value);

export const openWebUi: Format = {
  matches: (value) =>
    "messages" in fieldsOf(chatOf(value).history) ||
    (isObject(value.chat) && "title" in value) ||
    (Array.isArray(chatOf(value).models) && Array.isArray(chatOf(value).messages)),
  read(value) {
    const chat = chatOf(value);
    const history = fieldsOf(chat.history);
    if (
      !Object.values(history.messages ?? {}).every(isObject) ||
      (Array.isArray(history.messages) && history.messages.length > 0)
    )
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
