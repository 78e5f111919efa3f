import type { Part } from "@/lib/base/message/part";
import type { Format, IncomingMessage } from "../incoming";
import { citedLink } from "./cited-link";
import {
  asParagraphs,
  attachment,
  blocksText,
  failureOf,
  type Fields,
  fieldsOf,
  idOf,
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

// LobeChat exports its tables in one object: under `state` from a browser's storage, or under `data` from a database.
// A conversation is a topic, or else what an assistant's session holds outside of any topic.

const BUNDLE = "lobechat-topic";

function tablesOf(value: Fields): Fields {
  if ("exportType" in value) return fieldsOf(value.state);
  return "schemaHash" in value ? fieldsOf(value.data) : {};
}

export const isLobeChatExport = (value: Fields): boolean =>
  ["messages", "sessions", "topics"].some((name) => name in tablesOf(value));

const byId = (rows: unknown): Map<unknown, Fields> => new Map(objectsOf(rows).map((row) => [row.id, row]));

/** The conversations of an export, each in the form that `lobeChat` reads. */
export function lobeChatConversations(value: Fields): Fields[] {
  const tables = tablesOf(value);
  const topics = byId(tables.topics);
  const sessions = byId(tables.sessions);
  const threads = byId(tables.threads);
  const plugins = byId(tables.messagePlugins);
  const files = byId(tables.files);
  const links = Map.groupBy(objectsOf(tables.messagesFiles), ({ messageId }) => messageId);
  const messages = objectsOf(tables.messages).map((message): Fields => ({
    files: links.get(message.id)?.map(({ fileId }) => files.get(fileId)),
    tool_call_id: plugins.get(message.id)?.toolCallId,
    sourceMessageId: threads.get(message.threadId)?.sourceMessageId,
    ...message,
  }));
  const groups = Map.groupBy(messages, ({ topicId, sessionId, agentId }) => topicId ?? sessionId ?? agentId ?? "inbox");
  return [...groups].map(([id, own]) => {
    const session = fieldsOf(sessions.get(id));
    const { title = session.title ?? fieldsOf(session.meta).title, favorite, updatedAt } = fieldsOf(topics.get(id));
    // Every installation has an inbox, so its id alone does not tell one from another.
    return { format: BUNDLE, id: id === "inbox" ? undefined : id, title, favorite, updatedAt, messages: own };
  });
}

function filesOf({ imageList, fileList, files }: Fields): Part[] {
  const named = [...objectsOf(imageList), ...objectsOf(fileList)];
  if (named.length > 0) return named.map((file) => attachment(file.name ?? file.alt, file.content));
  return Array.isArray(files) ? files.map((file) => attachment(fieldsOf(file).name)) : [];
}

function replyOf(message: Fields, key: string): Part[] {
  const calls = objectsOf(message.tools).map((call, index) =>
    toolCall(idOf(call.id) ?? `${key}-${index}`, call.apiName ?? call.identifier, call.arguments),
  );
  const reasoning = textPart(textOf(fieldsOf(message.reasoning).content), "reasoning");
  // These dots stand in a reply until its first word comes.
  const text = message.content === "..." ? "" : blocksText(message.content);
  const cited = objectsOf(fieldsOf(message.search).citations).map(
    ({ url }, index) => `[${index + 1}]${citedLink(textOf(url))}`,
  );
  return [...reasoning, ...replyParts(text), ...textPart(cited.join(" ")), ...calls, ...filesOf(message)];
}

function endingOf({ error, metadata }: Fields): Pick<IncomingMessage, "status" | "outcome" | "keepEmpty"> {
  if (error) return { status: "failed", outcome: failureOf(textOf(fieldsOf(error).message)), keepEmpty: true };
  const { totalInputTokens, totalOutputTokens } = fieldsOf(metadata);
  return { outcome: outcomeOf(totalInputTokens, totalOutputTokens) };
}

/** A tool's result, and what the model wrote after it, join the reply that made the call. */
function readMessages(rows: Fields[]): { messages: IncomingMessage[]; leafKey: string | undefined } {
  const holders = new Map<string | undefined, IncomingMessage>();
  const lastInThread = new Map<unknown, string>();
  const awaitsText = new Set<IncomingMessage | undefined>();
  const messages: IncomingMessage[] = [];
  for (const [index, row] of rows.entries()) {
    const key = idOf(row.id) ?? String(index);
    const role = row.role === "function" ? "tool" : roleOf(row.role);
    const thread = row.threadId ?? undefined;
    const previous = holders.get(lastInThread.get(thread) ?? idOf(row.sourceMessageId));
    const parent = holders.get(idOf(row.parentId)) ?? previous;
    const caller = role === "tool" ? parent : previous;
    lastInThread.set(thread, key);
    if (caller?.role === "assistant" && (role === "tool" || (role === "assistant" && awaitsText.delete(caller)))) {
      const isResult = role === "tool";
      caller.parts.push(...(isResult ? [toolResult(idOf(row.tool_call_id) ?? key, row.content)] : replyOf(row, key)));
      if (isResult) awaitsText.add(caller);
      else Object.assign(caller, endingOf(row));
      holders.set(key, caller);
      continue;
    }
    const common = { key, parentKey: parent?.key, createdAt: timeOf(row.createdAt) };
    const model = textOf(row.model) ?? textOf(row.fromModel) ?? textOf(fieldsOf(row.extra).fromModel);
    const asked = role === "system" ? [] : [...textPart(blocksText(row.content)), ...filesOf(row)];
    const message: IncomingMessage =
      role === "assistant" || role === "tool"
        ? { ...common, role: "assistant", parts: replyOf(row, key), model, ...endingOf(row) }
        : { ...common, role: "user", parts: asked };
    holders.set(key, message);
    messages.push(message);
  }
  for (const message of messages) message.parts = asParagraphs(message.parts);
  return { messages, leafKey: holders.get(lastInThread.get(undefined))?.key };
}

export const lobeChat: Format = {
  matches(value) {
    const isOneTopic = value.version === "2.0" && "exportedAt" in value && Array.isArray(value.messages);
    return value.format === BUNDLE || isOneTopic;
  },
  read({ id, title, favorite, updatedAt, messages: given }) {
    const msOf = ({ createdAt }: Fields): number => timeOf(createdAt)?.getTime() ?? 0;
    const rows = objectsOf(given).sort((first, second) => msOf(first) - msOf(second));
    return {
      key: keyOf("lobechat", idOf(id) ?? idOf(rows[0]?.topicId) ?? [rows[0]?.id, rows[0]?.createdAt]),
      title: textOf(title),
      ...readMessages(rows),
      updatedAt: timeOf(updatedAt),
      pinned: favorite === true,
    };
  },
};
