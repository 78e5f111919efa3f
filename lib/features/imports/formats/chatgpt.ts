import type { Part } from "@/lib/base/message/part";
import { BadConversation, type Format, type IncomingMessage } from "../incoming";
import { citedLink } from "./cited-link";
import {
  asParagraphs,
  attachment,
  type Fields,
  fieldsOf,
  idOf,
  isObject,
  keyOf,
  listOf,
  objectsOf,
  roleOf,
  textOf,
  textPart,
  timeOf,
  toolCall,
  toolResult,
} from "./lenient";

const MAX_CARRIED_PARTS = 200;
/** ChatGPT exports o1's reasoning as messages from a tool with this name. */
const REASONING_TOOL = "a8km123";

/** Removes ChatGPT's citation markers, or replaces one with a link if the export has the cited URL. */
function withoutMarks(text: string, metadata: Fields): string {
  if (!/[\ue200-\ue206†]/.test(text)) return text;
  const references = new Map(
    objectsOf(metadata.content_references).map((reference) => [reference.matched_text, reference]),
  );
  return text
    .replace(/( ?)(\ue200[^\ue200\ue201]*\ue201|【\d[^【】†]*†[^【】]*】)/g, (_match, space: string, mark: string) => {
      // Entity and link markers take the place of words in a sentence, so keep the words that they hold.
      const [, name, label] =
        /^\ue200(?:(?:entity|product|product_entity)\ue202\["[^"]*", ?"([^"]*)"|(?:url|link_title)\ue202([^\ue201\ue202]*))/.exec(
          mark,
        ) ?? [];
      if (name ?? label) return space + (name ?? label);
      const reference = fieldsOf(references.get(mark));
      return citedLink(textOf(reference.url) ?? textOf(objectsOf(reference.items)[0]?.url));
    })
    .replace(/[\ue200-\ue206]/g, "");
}

function readNode(id: string, message: Fields, lastCallId: string | undefined): Part[] {
  const role = roleOf(fieldsOf(message.author).role);
  const { name } = fieldsOf(message.author);
  const content = fieldsOf(message.content);
  const metadata = fieldsOf(message.metadata);
  const kind = textOf(content.content_type) ?? "text";
  const isHidden =
    role === "system" ||
    metadata.is_visually_hidden_from_conversation ||
    metadata.is_user_system_message ||
    /editable_context|reasoning_recap/.test(kind);
  if (isHidden) return [];
  if (kind === "thoughts")
    return objectsOf(content.thoughts).flatMap((thought) =>
      textPart(withoutMarks(textOf(thought.content) ?? textOf(thought.summary) ?? "", metadata), "reasoning"),
    );

  const pieces = listOf(content.parts);
  const piecesText = pieces
    .map((piece) => textOf(piece) ?? textOf(fieldsOf(piece).text))
    .filter(Boolean)
    .join("\n");
  const text = piecesText || (textOf(content.text) ?? textOf(content.result) ?? "");
  const named = objectsOf(metadata.attachments).map((file) => attachment(file.name));
  const files =
    named.length > 0
      ? named
      : objectsOf(pieces)
          .filter((piece) => piece.content_type === "image_asset_pointer")
          .map(() => attachment("image"));
  if (role === "user") return [...textPart(text), ...files];
  if (role === "tool") {
    // An image tool's text is an instruction to the model, so only its files are kept.
    const isImageTool = files.length > 0 || /^dalle|^image_gen|^t2uay3k/.test(String(name));
    if (isImageTool) return files;
    if (name === REASONING_TOOL) return textPart(text, "reasoning");
    return text ? [toolResult(lastCallId ?? id, text)] : [];
  }
  if (role !== "assistant") return [];
  const isToolCall = (message.recipient ?? "all") !== "all";
  if (isToolCall) return [toolCall(id, message.recipient, text)];
  const markdown = kind === "code" && text ? `\`\`\`\n${text}\n\`\`\`` : withoutMarks(text, metadata);
  return [...textPart(markdown), ...files];
}

/**
 * ChatGPT stores each thought, tool call and tool result as a node of its own. Their parts are carried down the tree
 * and merged into the reply that they lead to.
 */
function readTree(mapping: Fields, defaultModel: string | undefined): IncomingMessage[] {
  const nodes = Object.entries(mapping).map(([id, node]) => ({
    id,
    parent: idOf(fieldsOf(node).parent),
    message: fieldsOf(fieldsOf(node).message),
  }));
  const children = Map.groupBy(nodes, ({ parent }) =>
    parent !== undefined && Object.hasOwn(mapping, parent) ? parent : undefined,
  );
  const messages: IncomingMessage[] = [];
  const queue = (children.get(undefined) ?? []).map((node) => ({ ...node, carried: [] as Part[] }));
  for (const { id, parent, message, carried } of queue) {
    const role = roleOf(fieldsOf(message.author).role) === "user" ? "user" : "assistant";
    const own = readNode(id, message, carried.findLast((part) => part.type === "tool_call")?.id);
    const parts = [...carried, ...own];
    const childNodes = children.get(id) ?? [];
    const replyContinues =
      childNodes.length > 0 && childNodes.every((child) => roleOf(fieldsOf(child.message.author).role) !== "user");
    const carry =
      role === "assistant" &&
      replyContinues &&
      !own.some(({ type }) => type === "text") &&
      parts.length < MAX_CARRIED_PARTS;
    const model = role === "assistant" ? (textOf(fieldsOf(message.metadata).model_slug) ?? defaultModel) : undefined;
    messages.push({
      key: id,
      parentKey: parent,
      role,
      parts: carry ? [] : asParagraphs(parts),
      model,
      createdAt: timeOf(message.create_time),
    });
    for (const child of childNodes) queue.push({ ...child, carried: carry ? parts : [] });
  }
  if (messages.length < nodes.length) throw new BadConversation("Its messages are each other's parents.");
  return messages;
}

export const chatgpt: Format = {
  matches: (value) => "mapping" in value && ["title", "current_node", "create_time"].some((name) => name in value),
  read({
    mapping,
    title,
    id,
    conversation_id,
    create_time,
    update_time,
    current_node,
    default_model_slug,
    is_archived,
    is_starred,
    pinned_time,
  }) {
    if (!isObject(mapping)) throw new BadConversation("Its mapping of messages is missing.");
    // Otherwise another product's export, with a mapping of its own kind, would pass for blank.
    const messages = Object.values(mapping)
      .map((node) => fieldsOf(node).message)
      .filter(isObject);
    if (messages.length > 0 && !messages.some((message) => "author" in message))
      throw new BadConversation("It has a shape that Parlor does not know.");
    return {
      key: keyOf(
        "chatgpt",
        idOf(conversation_id) ?? idOf(id) ?? [create_time, Object.keys(mapping).slice(0, 2), title],
      ),
      title: textOf(title),
      messages: readTree(mapping, default_model_slug === "auto" ? undefined : textOf(default_model_slug)),
      leafKey: idOf(current_node),
      createdAt: timeOf(create_time),
      updatedAt: timeOf(update_time),
      archived: is_archived === true,
      pinned: Boolean(is_starred ?? pinned_time),
    };
  },
};
