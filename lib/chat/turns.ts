import { eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Part, ToolResultPart } from "@/db/schema/reply-types";
import { type Owner, ownerOf } from "@/lib/accounts/actor";
import { type MessageRow, readBranch, requireMessage } from "@/lib/conversations/branch";
import { changeConversation, type ConversationRow, insertConversation } from "@/lib/conversations/conversations";
import { transactInTurn } from "@/lib/conversations/in-turn";
import { insertMessages } from "@/lib/conversations/insert-messages";
import { ParlorError } from "@/lib/errors/parlor-error";
import { createId } from "@/lib/ids/create-id";
import { enqueueJob } from "@/lib/jobs/jobs";
import { visibleText } from "@/lib/replies/parts";
import { runner, type RunSpec } from "@/lib/runs/run";
import { database } from "@/lib/storage/database";
import { type Ask, fitRequest, tokensOf } from "./fit-request";
import { titleFromPrompt, titleJob } from "./titles";
import { requireAnsweredCalls } from "./tool-results";
import { type Entry, sentParts } from "./write-prompt";

export type Call = Ask & Pick<RunSpec, "requestId" | "caller" | "temporary">;

export interface StartedReply {
  runId: string;
  conversationId: string | null;
  messageId: string | null;
}

type Parent = Pick<MessageRow, "id" | "depth"> | undefined;

const HISTORY_PAGE_SIZE = 100;
const LAST_DEPTH_TO_TITLE = 3;
const CONTINUE: Entry = {
  role: "user",
  parts: [
    {
      type: "text",
      text: "Your reply was cut off. Go on from its very last character, without repeating anything or commenting on this.",
    },
  ],
};

/** A call that belongs to no conversation and adds nothing to the history. */
export async function startLoneCall(
  actor: Owner,
  call: Call,
  entries: Entry[],
  results: ToolResultPart[] = [],
): Promise<StartedReply> {
  if (results.length > 0) requireAnsweredCalls(entries.at(-1), results);
  const fitted = fitRequest(call, [...entries, { role: "assistant", parts: results }]);
  const { model, requestId, caller, temporary } = call;
  const spec: RunSpec = {
    id: createId(),
    ...ownerOf(actor),
    purpose: "reply",
    model,
    requestId,
    caller,
    temporary,
    ...fitted,
  };
  await database().transaction((transaction) => runner().begin(transaction, spec));
  return { runId: spec.id, conversationId: null, messageId: null };
}

/** Adds messages, or the results of tools, to the end of the current branch, and starts the reply to them. */
export function startTurn(
  actor: Owner,
  conversationId: string,
  call: Call,
  entries: Entry[],
  results: ToolResultPart[] = [],
): Promise<StartedReply> {
  return transactInTurn(conversationId, async (transaction) => {
    const conversation = await changeConversation(transaction, actor, conversationId);
    return reply(transaction, conversation, call, await append(transaction, conversation, entries), results);
  });
}

export interface Question {
  /** Made by the page, like a new conversation's, so that sending again after a lost answer adds nothing. */
  id: string;
  text: string;
  /** The user's message of which this is a new version. */
  edits?: string;
}

/** Adds a message and starts a reply to it for each call. With several, the user is to pick one. */
export function sendMessage(
  actor: Owner,
  conversationId: string,
  calls: Call[],
  { id, text, edits }: Question,
): Promise<StartedReply[]> {
  const { messages } = database().tables;
  return transactInTurn(conversationId, async (transaction) => {
    if (!edits) await insertConversation(transaction, actor, conversationId);
    const conversation = await changeConversation(transaction, actor, conversationId);
    const [known] = await transaction
      .select({ conversationId: messages.conversationId })
      .from(messages)
      .where(eq(messages.id, id));
    if (known?.conversationId === conversationId) return [];
    if (known) throw new ParlorError("CONFLICT", "That message id is taken. Reload the page and send again.");

    const edited = edits ? await requireMessage(transaction, conversationId, edits) : undefined;
    if (edited?.role === "assistant")
      throw new ParlorError("INVALID_PARAMETER", "Only a user's message can be edited. Retry a reply instead.");
    const parts: Part[] = [
      { type: "text", text },
      ...(edited?.parts.filter(({ type }) => type === "attachment") ?? []),
    ];
    const parent = await append(transaction, edited ? { ...conversation, leafId: edited.parentId } : conversation, [
      { id, role: "user", parts },
    ]);
    const replies: StartedReply[] = [];
    for (const call of calls)
      replies.push(await reply(transaction, conversation, call, parent, [], replies.length === 0));
    if (replies.length > 1)
      await changeConversation(transaction, actor, conversationId, {
        comparing: true,
        leafId: replies[0]?.messageId,
        model: calls[0]?.model.id,
      });
    return replies;
  });
}

/** Starts another version of a reply: afresh, or from where it ended. The earlier version stays. */
export function redoReply(
  actor: Owner,
  conversationId: string,
  call: Call,
  messageId: string,
  how: "retry" | "continue",
): Promise<StartedReply> {
  return transactInTurn(conversationId, async (transaction) => {
    const conversation = await changeConversation(transaction, actor, conversationId);
    const { role, status, parts, parentId, depth } = await requireMessage(transaction, conversationId, messageId);
    if (role !== "assistant" || !parentId)
      throw new ParlorError("INVALID_PARAMETER", "Only a model's reply to a message can be retried or continued.");
    if (status === "streaming") throw new ParlorError("CONFLICT", "This reply is still being written. Stop it first.");
    const seed: Part[] =
      how === "continue" && visibleText(parts)
        ? [...parts, { type: "continued" }]
        : sentParts(parts).filter((part) => part.type === "tool_result");
    return reply(transaction, conversation, call, { id: parentId, depth: depth - 1 }, seed);
  });
}

async function append(
  transaction: Transaction,
  conversation: ConversationRow,
  entries: (Entry & { id?: string })[],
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

async function reply(
  transaction: Transaction,
  conversation: ConversationRow,
  call: Call,
  parent: Parent,
  seed: Part[],
  mayTitle = true,
): Promise<StartedReply> {
  const { model, requestId, caller } = call;
  const history = await readHistory(transaction, parent?.id ?? null, model.contextSize);
  const continued = seed.at(-1)?.type === "continued";
  if (seed.length > 0 && !continued)
    requireAnsweredCalls(
      history.at(-1),
      seed.filter((part) => part.type === "tool_result"),
    );
  const entries: Entry[] = [...history, { role: "assistant", parts: seed }, ...(continued ? [CONTINUE] : [])];
  const fitted = fitRequest(call, entries, history[0]?.depth, history.length);

  const owner = ownerOf(conversation);
  const [conversationId, messageId, runId, depth, now] = [
    conversation.id,
    createId(),
    createId(),
    (parent?.depth ?? -1) + 1,
    new Date(),
  ];
  await transaction.insert(database().tables.messages).values({
    id: messageId,
    conversationId,
    parentId: parent?.id,
    depth,
    role: "assistant",
    status: "streaming",
    model: model.id,
    runId,
    parts: seed,
    createdAt: now,
  });
  const question = visibleText(history.find(({ role }) => role === "user")?.parts ?? []);
  const title =
    conversation.titleSource === "none" && question.trim()
      ? { title: titleFromPrompt(question), titleSource: "prompt" as const }
      : undefined;
  const { titleSource } = await changeConversation(transaction, owner, conversationId, {
    leafId: messageId,
    comparing: false,
    archived: false,
    model: model.id,
    updatedAt: now,
    ...title,
  });
  const wantsTitle =
    mayTitle && titleSource === "prompt" && depth <= LAST_DEPTH_TO_TITLE && model.endpoint.protocol !== "demo";
  await runner().begin(transaction, {
    id: runId,
    ...owner,
    purpose: "reply",
    model,
    requestId,
    caller,
    conversationId,
    messageId,
    seed,
    ...fitted,
    onComplete: wantsTitle
      ? async (saving) =>
          void (await enqueueJob(saving, titleJob, { ...owner, conversationId, messageId, model: model.id, requestId }))
      : undefined,
  });
  return { runId, conversationId, messageId };
}

/** Reads upwards only until there is more than the window holds, so a turn costs the same in a long chat. */
async function readHistory(
  transaction: Transaction,
  leafId: string | null,
  contextSize: number,
): Promise<MessageRow[]> {
  const pages: MessageRow[][] = [];
  for (let next = leafId, tokens = 0; next && tokens <= contextSize;) {
    const page = await readBranch(transaction, next, HISTORY_PAGE_SIZE);
    pages.unshift(page);
    tokens += page.reduce((sum, message) => sum + tokensOf(message), 0);
    next = page[0]?.parentId ?? null;
  }
  return pages.flat();
}
