import { eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { createId } from "@/lib/base/create-id";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Message } from "@/lib/base/message/message";
import type { Example, Part, ToolResultPart } from "@/lib/base/message/part";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import { toolCallsOf, visibleText } from "@/lib/base/message/parts";
import { attachmentsOf } from "@/lib/content/files/attached";
import { type MessageRow, readBranch, requireMessage } from "@/lib/conversations/branch";
import {
  changeConversation,
  type ConversationRow,
  findConversation,
  insertConversation,
  requireConversation,
} from "@/lib/conversations/conversations";
import { transactInTurn } from "@/lib/conversations/in-turn";
import { insertMessages } from "@/lib/conversations/insert-messages";
import { sentParts } from "@/lib/models/prompts/sent-messages";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { endWaitingRuns } from "@/lib/runs/waiting-runs";
import { titleFromPrompt } from "./background/titles";
import { beginReply } from "./begin-reply";
import { checkedSettings } from "./conversation-settings";
import { type ReplyRequest, type ResolvedReply, resolveReply } from "./resolve/resolve-reply";
import { requireAnsweredCalls } from "./tool-results";
import { checkNewMessages, requireWholeFits } from "./write/prepare";

export interface StartedReply {
  runId: string;
  conversationId: string | null;
  messageId: string | null;
}

type Parent = Pick<MessageRow, "id" | "depth"> | undefined;

const LAST_DEPTH_TO_TITLE = 3;

/** A call that belongs to no conversation and adds nothing to the history. */
export async function startStandaloneReply(
  actor: Owner,
  request: ReplyRequest,
  given: Message[],
  results: ToolResultPart[] = [],
): Promise<StartedReply> {
  if (results.length > 0) requireAnsweredCalls(given.at(-1), results);
  const resolved = await resolveReply(actor, request);
  const messages: Message[] = results.length > 0 ? [...given, { role: "assistant", parts: results }] : given;
  await checkNewMessages(resolved, messages);
  if (request.wholeHistory && !resolved.config.window) requireWholeFits(resolved, messages);
  const runId = resolved.runId ?? createId();
  await database().transaction((transaction) =>
    beginReply(transaction, runId, resolved, { entries: messages }, request.seed),
  );
  return { runId, conversationId: null, messageId: null };
}

/** Adds messages, or the results of tools, to the end of the current branch, and starts the reply to them. */
export async function startTurn(
  actor: Owner,
  conversationId: string,
  request: ReplyRequest,
  messages: Message[],
  results: ToolResultPart[] = [],
): Promise<StartedReply> {
  const resolved = await resolveReply(actor, request, await requireConversation(actor, conversationId));
  await checkNewMessages(resolved, [...messages, { role: "assistant", parts: results }], conversationId);
  return transactInTurn(conversationId, async (transaction) => {
    const conversation = await changeConversation(transaction, actor, conversationId);
    await endWaitingRuns(transaction, conversationId);
    const parent = await append(transaction, conversation, messages);
    if (results.length > 0) requireAnsweredCalls((await readBranch(transaction, parent?.id ?? null, 1))[0], results);
    return addReply(transaction, conversation, resolved, parent, results);
  });
}

export interface Question {
  /** Made by the page, like a new conversation's, so that sending again after a lost answer adds nothing. */
  id: string;
  text: string;
  examples?: Example[];
  fileIds?: string[];
  /** The user's message of which this is a new version. */
  edits?: string;
  /** For a conversation that begins with this message. */
  settings?: ConversationSettings;
}

export function questionParts(text: string, examples: Example[] = []): Part[] {
  return [{ type: "text", text }, ...(examples.length > 0 ? [{ type: "examples" as const, examples }] : [])];
}

/** Adds a message and starts a reply to it for each ask. With several, the user is to pick one. */
export async function sendMessage(
  actor: Owner,
  conversationId: string,
  requests: ReplyRequest[],
  { id, text, examples, fileIds, edits, settings }: Question,
): Promise<StartedReply[]> {
  const {
    query,
    tables: { messages },
  } = database();
  const known = await (edits ? requireConversation : findConversation)(actor, conversationId);
  const setting = known ?? { model: null, settings: settings ? await checkedSettings(actor, settings) : null };
  const edited = edits ? await requireMessage(query, conversationId, edits) : undefined;
  if (edited?.role === "assistant")
    throw new ParlorError("INVALID_PARAMETER", "Only a user's message can be edited. Retry a reply instead.");
  const parts = [
    ...(await attachmentsOf(actor, fileIds)),
    ...(edited?.parts.filter(({ type }) => type !== "text") ?? []),
    ...questionParts(text, examples),
  ];
  if (!text.trim() && fileIdsIn(parts).length === 0)
    throw new ParlorError("INVALID_PARAMETER", "A message cannot be empty.");
  const resolvedReplies = await Promise.all(requests.map((request) => resolveReply(actor, request, setting)));
  for (const resolved of resolvedReplies) await checkNewMessages(resolved, [{ role: "user", parts }], conversationId);

  return transactInTurn(conversationId, async (transaction) => {
    if (!known) await insertConversation(transaction, actor, conversationId, setting.settings);
    const conversation = await changeConversation(transaction, actor, conversationId);
    const [sent] = await transaction
      .select({ conversationId: messages.conversationId })
      .from(messages)
      .where(eq(messages.id, id));
    if (sent?.conversationId === conversationId) return [];
    if (sent) throw new ParlorError("CONFLICT", "That message id is taken. Reload the page and send again.");

    await endWaitingRuns(transaction, conversationId);
    const parent = await append(transaction, edited ? { ...conversation, leafId: edited.parentId } : conversation, [
      { id, role: "user", parts },
    ]);
    const replies: StartedReply[] = [];
    for (const resolved of resolvedReplies)
      replies.push(await addReply(transaction, conversation, resolved, parent, [], replies.length === 0));
    if (replies.length > 1)
      await changeConversation(transaction, actor, conversationId, {
        comparing: true,
        leafId: replies[0]?.messageId,
        model: resolvedReplies[0]?.model.id,
      });
    return replies;
  });
}

/** Starts another version of a reply: afresh, or from where it ended. The earlier version stays. */
export async function redoReply(
  actor: Owner,
  conversationId: string,
  request: ReplyRequest,
  messageId: string,
  how: "retry" | "continue",
): Promise<StartedReply> {
  const resolved = await resolveReply(actor, request, await requireConversation(actor, conversationId));
  return transactInTurn(conversationId, async (transaction) => {
    const conversation = await changeConversation(transaction, actor, conversationId);
    await endWaitingRuns(transaction, conversationId);
    const { role, status, parts, parentId, depth } = await requireMessage(transaction, conversationId, messageId);
    if (role !== "assistant" || !parentId)
      throw new ParlorError("INVALID_PARAMETER", "Only a model's reply to a message can be retried or continued.");
    if (status === "streaming") throw new ParlorError("CONFLICT", "This reply is still being written. Stop it first.");
    // Results that a reply begins with are a program's answers to the reply before.
    const sent = sentParts(parts);
    const firstOwn = sent.findIndex(({ type }) => type !== "tool_result");
    const seed: Part[] =
      how === "continue" && !resolved.config.output && (visibleText(parts) || toolCallsOf(parts).length > 0)
        ? [...parts, { type: "continued" }]
        : sent.slice(0, firstOwn === -1 ? undefined : firstOwn);
    return addReply(transaction, conversation, resolved, { id: parentId, depth: depth - 1 }, request.seed ?? seed);
  });
}

async function append(
  transaction: Transaction,
  conversation: ConversationRow,
  entries: (Message & { id?: string })[],
): Promise<Parent> {
  const { messages } = database().tables;
  let [parent]: Parent[] = conversation.leafId
    ? await transaction
        .select({ id: messages.id, depth: messages.depth })
        .from(messages)
        .where(eq(messages.id, conversation.leafId))
    : [];
  const rows = entries.map(({ id = createId(), role, parts }) => {
    const row = {
      id,
      conversationId: conversation.id,
      parentId: parent?.id,
      depth: (parent?.depth ?? -1) + 1,
      role,
      parts,
      status: "complete" as const,
      createdAt: new Date(),
    };
    return (parent = row);
  });
  await insertMessages(transaction, conversation, rows);
  return parent;
}

async function firstTitle(transaction: Transaction, parentId: string | null): Promise<Partial<ConversationRow>> {
  const question = (await readBranch(transaction, parentId)).find(({ role }) => role === "user");
  const { parts = [] } = question ?? {};
  const text =
    visibleText(parts).trim() || parts.flatMap((part) => (part.type === "attachment" ? part.name : [])).join(", ");
  return text.trim() ? { title: titleFromPrompt(text), titleSource: "prompt" } : {};
}

async function addReply(
  transaction: Transaction,
  conversation: ConversationRow,
  resolved: ResolvedReply,
  parent: Parent,
  seed: Part[],
  mayTitle = true,
): Promise<StartedReply> {
  const conversationId = conversation.id;
  const messageId = createId();
  const runId = resolved.runId ?? createId();
  const parentId = parent?.id ?? null;
  const model = resolved.model.id;
  const depth = (parent?.depth ?? -1) + 1;
  const now = new Date();
  await transaction.insert(database().tables.messages).values({
    id: messageId,
    conversationId,
    parentId,
    depth,
    role: "assistant",
    status: "streaming",
    model,
    runId,
    parts: seed,
    createdAt: now,
  });
  const { titleSource } = await changeConversation(transaction, conversation, conversationId, {
    leafId: messageId,
    comparing: false,
    archived: false,
    model,
    updatedAt: now,
    ...(conversation.titleSource === "none" && (await firstTitle(transaction, parentId))),
  });
  const wantsTitle = mayTitle && titleSource === "prompt" && depth <= LAST_DEPTH_TO_TITLE;
  await beginReply(transaction, runId, resolved, { conversationId, messageId, parentId, wantsTitle }, seed);
  return { runId, conversationId, messageId };
}
