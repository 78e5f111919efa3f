import { documentBlock } from "@/lib/base/chat-documents/document-blocks";
import { fenced } from "@/lib/base/markdown/fenced";
import type { Part } from "@/lib/base/message/part";
import { BadConversation, type Format, type IncomingMessage } from "../incoming";
import {
  asParagraphs,
  attachment,
  blocksText,
  type Fields,
  fieldsOf,
  idOf,
  keyOf,
  objectsOf,
  roleOf,
  textOf,
  textPart,
  timeOf,
  toolCall,
  toolResult,
} from "./lenient";

const PLACEHOLDER = /```\s*This block is not supported on your current device yet\.?\s*```\n*/g;
const LANGUAGES: Record<string, string> = {
  "text/html": "html",
  "text/markdown": "markdown",
  "image/svg+xml": "svg",
  "application/vnd.ant.react": "jsx",
  "application/vnd.ant.mermaid": "mermaid",
};

/** An artifact becomes a code block under its title. Its id names the block, which makes it a version of a document. */
function artifact({ title, language: given, type, id, identifier }: Fields, code: string): Part[] {
  const known = Object.hasOwn(LANGUAGES, String(type)) ? LANGUAGES[String(type)] : undefined;
  const language = textOf(given) ?? known ?? "";
  const content = code.replace(/^\n|\n$/g, "");
  const name = textOf(id) ?? textOf(identifier);
  const block = name ? documentBlock({ name, language: language || "text", content }) : fenced(content, language);
  return textPart(`${textOf(title) ? `**${title}**\n\n` : ""}${block}`);
}

/** Exports of 2024 hold thinking and artifacts as tags in the text. */
function readTagged(text: string): Part[] {
  const parts: Part[] = [];
  let end = 0;
  for (const { 0: whole, 1: tag, 2: attributes = "", 3: inside = "", index } of text.matchAll(
    /<(antThinking|antArtifact)\b([^>]{0,1000})>([^]*?)(?:<\/\1>|$)/gi,
  )) {
    const fields = Object.fromEntries(
      Array.from(attributes.matchAll(/(\w+)="([^"]*)"/g), ([, name, value]) => [name, value]),
    ) as Fields;
    parts.push(
      ...textPart(text.slice(end, index).trim()),
      ...(/thinking/i.test(tag ?? "") ? textPart(inside, "reasoning") : artifact(fields, inside)),
    );
    end = index + whole.length;
  }
  return [...parts, ...textPart(text.slice(end).trim())];
}

function readBlock(block: Fields, id: string, readText: (text: string) => Part[]): Part[] {
  const input = fieldsOf(block.input);
  if (block.type === "text") return readText(textOf(block.text) ?? "");
  if (block.type === "thinking") return textPart(textOf(block.thinking), "reasoning");
  if (block.name === "artifacts" && typeof input.old_str === "string" && typeof input.new_str === "string") {
    return artifact(
      { ...input, language: "diff" },
      `${input.old_str.replace(/^/gm, "-")}\n${input.new_str.replace(/^/gm, "+")}`,
    );
  }
  if (block.type === "tool_use")
    return block.name === "artifacts" && typeof input.content === "string"
      ? artifact(input, input.content)
      : [toolCall(idOf(block.id) ?? id, block.name, input)];
  if (block.type === "tool_result" && block.name !== "artifacts")
    return [toolResult(idOf(block.tool_use_id) ?? id, blocksText(block.content) || block.content)];
  // A voice note has its transcript in `text`. Whatever other kind of block has words there keeps them too.
  const title = textOf(block.title);
  const text = textOf(block.text);
  return textPart(title && text ? `**${title}**\n\n${text}` : text);
}

function readMessage(message: Fields, index: number): IncomingMessage {
  const key = idOf(message.uuid) ?? String(index);
  const role = roleOf(message.sender) === "user" ? "user" : "assistant";
  const readText = (text: string): Part[] =>
    role === "user" ? textPart(text) : readTagged(text.replace(PLACEHOLDER, ""));
  const blocks = objectsOf(message.content);
  const fromBlocks = blocks.flatMap((block) => readBlock(block, key, readText));
  // `message.text` can repeat blocks that the user never typed, so it is only a fallback for when `content` is empty.
  const hasContent = fromBlocks.length > 0 || blocks.some(({ type }) => type !== "text" && type !== "voice_note");
  const parts = hasContent ? fromBlocks : readText(textOf(message.text) ?? "");
  const withText = objectsOf(message.attachments);
  const namesOnly = objectsOf(message.files).filter(
    (file) => !withText.some(({ file_name }) => file_name === file.file_name),
  );
  const files = [...withText, ...namesOnly].map((file) => attachment(file.file_name, file.extracted_content));
  return {
    key,
    parentKey: idOf(message.parent_message_uuid),
    role,
    parts: [...asParagraphs(parts), ...files],
    createdAt: timeOf(message.created_at),
    model: textOf(message.model),
  };
}

export const claude: Format = {
  matches: (value) => "chat_messages" in value,
  read({ uuid, name, created_at, updated_at, chat_messages, current_leaf_message_uuid, is_starred }) {
    if (!Array.isArray(chat_messages)) throw new BadConversation("Its list of messages is missing.");
    const messages = objectsOf(chat_messages).map(readMessage);
    if (messages.every(({ parentKey }) => !parentKey)) {
      // With no parent ids, chain the messages by time. On a tie, the user's message comes before the answer.
      if (messages.every(({ createdAt }) => createdAt))
        messages.sort(
          (first, second) =>
            Number(first.createdAt) - Number(second.createdAt) ||
            Number(second.role === "user") - Number(first.role === "user"),
        );
      for (const [index, message] of messages.entries()) message.parentKey = messages[index - 1]?.key;
    }
    return {
      key: keyOf("claude", idOf(uuid) ?? [created_at, messages[0]?.key, name]),
      title: textOf(name),
      messages,
      leafKey: idOf(current_leaf_message_uuid),
      createdAt: timeOf(created_at),
      updatedAt: timeOf(updated_at),
      pinned: is_starred === true,
    };
  },
};
