import { eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import {
  BranchDocuments,
  type ChatDocument,
  documentNamed,
  documentsOf,
  latestOf,
} from "@/lib/base/chat-documents/chat-documents";
import { languageOfName } from "@/lib/base/chat-documents/languages";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import type { DocumentPart, Part } from "@/lib/base/message/part";
import { isHandEdit, isUnderWay } from "@/lib/base/message/parts";
import { yielding } from "@/lib/base/process/yielding";
import { reindexMessage } from "@/lib/content/message-search/search-index";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { branchPages, type MessageRow, requireMessage } from "./branch";
import { changeConversation, type ConversationRow, requireConversation } from "./conversations";
import { transactInTurn } from "./in-turn";

/** In characters, for all the edits by hand that one message holds. */
const MAX_EDITS_LENGTH = 10_000_000;

export interface HandEdit {
  content: string;
  /** The text that the edit began from. Default: the latest version. */
  base?: string;
  /** Only for a new document. Default: what its name says. */
  language?: string;
}

/** The documents of the branch that ends at `leafId`, open for later messages. */
export async function foldBranch(leafId: string | null | undefined): Promise<BranchDocuments> {
  const documents = new BranchDocuments();
  if (!leafId) return documents;
  for await (const page of branchPages(database().query, leafId))
    for await (const message of yielding(page)) documents.add(message);
  return documents;
}

export async function listDocuments(actor: Owner, conversationId: string): Promise<ChatDocument[]> {
  const { leafId } = await requireConversation(actor, conversationId);
  return (await foldBranch(leafId)).finish();
}

export async function readDocument(actor: Owner, conversationId: string, name: string): Promise<ChatDocument> {
  const document = documentNamed(await listDocuments(actor, conversationId), name);
  if (!document) throw notFound("document");
  return document;
}

/**
 * The message that is to hold an edit: the branch's last. A reply under way belongs to its run, and one of several
 * that are compared may be dropped, so their question holds it instead.
 */
async function holderOf(transaction: Transaction, { id, leafId, comparing }: ConversationRow) {
  if (!leafId) throw new ParlorError("CONFLICT", "A document needs a chat with a message. Send one first.");
  const leaf = await requireMessage(transaction, id, leafId);
  const isOpen = isUnderWay(leaf.status) || comparing;
  if (!isOpen) return { leaf, holder: leaf };
  let holder: MessageRow = leaf;
  while (holder.role !== "user" && holder.parentId) holder = await requireMessage(transaction, id, holder.parentId);
  if (holder === leaf) throw new ParlorError("CONFLICT", "This reply is still being written. Stop it first.");
  return { leaf, holder };
}

async function storeParts(transaction: Transaction, owner: Owner, message: MessageRow, parts: Part[]): Promise<void> {
  const { messages } = database().tables;
  await transaction.update(messages).set({ parts }).where(eq(messages.id, message.id));
  await reindexMessage(transaction, owner, { ...message, parts });
}

/** The edits by hand that outlive a reply which is replaced: all of them, if it made no version that they could build on. */
export function editsOutliving({ role, parts }: MessageRow): DocumentPart[] {
  const edits = parts.filter(isHandEdit);
  const own = parts.filter((part) => !isHandEdit(part));
  return role === "assistant" && edits.length > 0 && documentsOf([{ role, parts: own }]).length === 0 ? edits : [];
}

/** Moves those edits to the reply's question, where every version of the reply has them. */
export async function keepEditsOf(transaction: Transaction, owner: Owner, reply: MessageRow): Promise<void> {
  const edits = editsOutliving(reply);
  if (edits.length === 0 || !reply.parentId) return;
  const question = await requireMessage(transaction, reply.conversationId, reply.parentId);
  if (question.role !== "user") return;
  await storeParts(transaction, owner, question, [...question.parts, ...edits]);
  await storeParts(
    transaction,
    owner,
    reply,
    reply.parts.filter((part) => !isHandEdit(part)),
  );
}

/** Stores the user's version of a document. It is merged with whatever has changed since `base`, or is changing now. */
export async function saveDocument(
  actor: Owner,
  conversationId: string,
  givenName: string,
  { content, base, language }: HandEdit,
): Promise<ChatDocument> {
  const seen = await requireConversation(actor, conversationId);
  const known = documentNamed((await foldBranch(seen.leafId)).finish(), givenName);
  const latest = known && latestOf(known).content;
  const name = known?.name ?? givenName;

  await transactInTurn(conversationId, async (transaction) => {
    const conversation = await changeConversation(transaction, actor, conversationId);
    const { leaf, holder } = await holderOf(transaction, conversation);
    const earlier = holder.parts.filter(isHandEdit);
    // The times order the edits, whatever the clocks of several instances say.
    const time = Math.max(Date.now(), leaf.createdAt.getTime(), Date.parse(earlier.at(-1)?.at ?? "") + 1 || 0);
    const part: DocumentPart = {
      type: "document",
      name,
      language: known?.language ?? language ?? languageOfName(name, content),
      content,
      by: "user",
      at: new Date(time).toISOString(),
      base: base ?? latest,
    };
    const length = [...earlier, part].reduce((sum, each) => sum + each.content.length + (each.base?.length ?? 0), 0);
    if (length > MAX_EDITS_LENGTH)
      throw new ParlorError("CONFLICT", "Too many versions have been saved since the last message. Send one first.");
    await storeParts(transaction, conversation, holder, [...holder.parts, part]);
  });
  return readDocument(actor, conversationId, name);
}
