import { asc, eq } from "drizzle-orm";
import { type MessageView, type ShownRun, viewOf } from "@/lib/base/message/message-view";
import type { MessageRow } from "@/lib/conversations/branch";
import { type ConversationRow, toConversation } from "@/lib/conversations/conversations";
import type { Folder } from "@/lib/conversations/folders";
import { type PublicMessage, publicMessage } from "@/lib/conversations/public-message";
import { DEMO_MODEL, DEMO_NAME } from "@/lib/models/providers/presets";
import { database } from "@/lib/platform/storage/database";
import { withLiveText } from "@/lib/runs/runs";
import type { ListedFile } from "./listed-file";

export const JSON_FORMAT = { format: "parlor-conversation", version: 1 } as const;

/** A conversation with every version of every message, each after its parent. */
export interface ConversationRecord {
  conversation: ConversationRow;
  folder: string | null;
  rows: MessageRow[];
}

export async function readRecord(conversation: ConversationRow, folders: Folder[]): Promise<ConversationRecord> {
  const {
    query,
    tables: { messages },
  } = database();
  const rows = await query
    .select()
    .from(messages)
    .where(eq(messages.conversationId, conversation.id))
    .orderBy(asc(messages.depth), asc(messages.createdAt), asc(messages.id));
  return {
    conversation,
    folder: folders.find(({ id }) => id === conversation.folderId)?.name ?? null,
    rows: await withLiveText(query, rows),
  };
}

/** `steps` has its text and its tool calls in the order in which they came. */
export type ExportedMessage = PublicMessage & { steps: MessageView["steps"] };

export function currentBranch({ conversation, rows }: ConversationRecord): ExportedMessage[] {
  let next = conversation.leafId;
  return rows
    .toReversed()
    .filter(({ id, parentId }) => id === next && ((next = parentId), true))
    .reverse()
    .map((row) => ({ ...publicMessage(row), steps: viewOf(row.parts).steps }));
}

export function writeJson({ conversation, folder, rows }: ConversationRecord, files: ListedFile[] = []): string {
  const { folderId: _folderId, deletedAt: _deletedAt, ...fields } = toConversation(conversation);
  const { titleSource, leafId, origin } = conversation;
  const messages = rows.map((row) => ({
    ...publicMessage(row),
    origin: row.origin,
    parts: row.parts,
    summary: row.summary ?? undefined,
  }));
  return `${JSON.stringify({ ...JSON_FORMAT, ...fields, titleSource, folder, origin, leafId, messages, ...(files.length > 0 && { files }) }, null, 2)}\n`;
}

/** A call with its outcome, without the bytes of its images. */
export function toolJson({ name, arguments: values, outcome }: ShownRun): string {
  const { result, error, images } = outcome ?? {};
  return JSON.stringify({ name, arguments: values, result, error, images: images?.length }, null, 2);
}

export function speakerOf({ role, model }: PublicMessage): string {
  return role === "user" ? "You" : model === DEMO_MODEL ? DEMO_NAME : model ? `Assistant (${model})` : "Assistant";
}

const statusNotes: Partial<Record<PublicMessage["status"], string>> = {
  streaming: "This reply was still being written.",
  stopped: "This reply was stopped.",
  interrupted: "This reply was interrupted.",
  failed: "This reply failed.",
};

/** What a document says of a message besides its text. */
export function notesOf({ attachments, sources, status }: PublicMessage): string[] {
  return [
    ...attachments.map(({ name }) => `Attached: ${name}`),
    ...sources.map(({ number, name, page }) => `Source ${number}: ${name}${page ? `, page ${page}` : ""}`),
    statusNotes[status] ?? "",
  ].filter(Boolean);
}
