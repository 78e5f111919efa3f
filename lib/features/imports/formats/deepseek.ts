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
  objectsOf,
  textOf,
  textPart,
  timeOf,
  toolCall,
  toolResult,
} from "./lenient";

const filesOf = ({ files }: Fields): Part[] => objectsOf(files).map((file) => attachment(file.file_name, file.content));

/** A reply cites what a search found as `[citation:3]`. A mark whose page is not in the export stays as it is. */
function withLinks(text: string, fragments: Fields[]): string {
  const results = fragments.flatMap((fragment) => objectsOf(fragment.results));
  const addresses = new Map(results.map(({ cite_index, url }) => [idOf(cite_index), textOf(url)]));
  return text.replace(/ ?\[citation:(\d+)\]/g, (mark, number: string) => citedLink(addresses.get(number)) || mark);
}

function readFragment(fragment: Fields, id: string, linked: (text: string) => string): Part[] {
  const content = textOf(fragment.content) ?? "";
  if (fragment.type === "THINK") return textPart(linked(content), "reasoning");
  if (!Array.isArray(fragment.results)) return [...textPart(linked(content)), ...filesOf(fragment)];
  const found = objectsOf(fragment.results).map(({ title, url, snippet }) => ({ title, url, snippet }));
  return [toolCall(id, "search", fragment.queries && { queries: fragment.queries }), toolResult(id, found)];
}

/** A node is a question, a reply, or both. Its children follow the message that has its key. */
function readNode(key: string, node: Fields): IncomingMessage[] {
  const message = fieldsOf(node.message);
  if (isObject(node.message) && !Array.isArray(message.fragments))
    throw new BadConversation("Its messages are not in the form that DeepSeek writes.");
  const fragments = objectsOf(message.fragments);
  const linked = (text: string): string => (text.includes("[citation:") ? withLinks(text, fragments) : text);
  const isAsked = ({ type }: Fields): boolean => type === "REQUEST" || type === "FILE";
  const partsOf = (chosen: Fields[]): Part[] =>
    asParagraphs(chosen.flatMap((fragment, index) => readFragment(fragment, `${key}-${index}`, linked)));
  const asked = [...partsOf(fragments.filter(isAsked)), ...filesOf(message)];
  const answered = partsOf(fragments.filter((fragment) => !isAsked(fragment)));
  const createdAt = timeOf(message.inserted_at);
  const askedKey = `${key}-asked`;
  return [
    { key: askedKey, parentKey: idOf(node.parent), role: "user", parts: asked, createdAt },
    { key, parentKey: askedKey, role: "assistant", parts: answered, createdAt, model: textOf(message.model) },
  ];
}

/** It has a `mapping` as ChatGPT's has, so it must be tried first. */
export const deepSeek: Format = {
  matches: (value) =>
    "mapping" in value &&
    ("inserted_at" in value ||
      Object.values(fieldsOf(value.mapping)).some((node) => "fragments" in fieldsOf(fieldsOf(node).message))),
  read({ id, title, inserted_at, updated_at, mapping }) {
    if (!isObject(mapping)) throw new BadConversation("Its list of messages is missing.");
    return {
      key: keyOf("deepseek", idOf(id) ?? [inserted_at, title]),
      title: textOf(title),
      messages: Object.entries(mapping).flatMap(([key, node]) => readNode(key, fieldsOf(node))),
      createdAt: timeOf(inserted_at),
      updatedAt: timeOf(updated_at),
    };
  },
};
