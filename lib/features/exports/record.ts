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

/** Everything that an export needs of one conversation. */
export interface ConversationRecord {
  conversation: ConversationRow;
  /** The folder's name, or null if the conversation is in none. */
  folder: string | null;
  /** The messages of all branches, each after its parent. A reply that is streaming has its text so far. */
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

/** A message to export. `steps` holds its text and tool calls in the order in which the model produced them. */
export type ExportedMessage = PublicMessage & { steps: MessageView["steps"] };

export function currentBranch({ conversation, rows }: ConversationRecord): ExportedMessage[] {
  // Parents come before their children in `rows`, so one backward pass walks from the leaf to the root.
  const leafToRoot: MessageRow[] = [];
  let nextId = conversation.leafId;
  for (const row of rows.toReversed()) {
    if (row.id !== nextId) continue;
    leafToRoot.push(row);
    nextId = row.parentId;
  }
  return leafToRoot.reverse().map((row) => ({ ...publicMessage(row), steps: viewOf(row.parts).steps }));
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
  const exported = {
    ...JSON_FORMAT,
    ...fields,
    titleSource,
    folder,
    origin,
    leafId,
    messages,
    ...(files.length > 0 && { files }),
  };
  return `${JSON.stringify(exported, null, 2)}\n`;
}

/** A tool call and its outcome as JSON. Images are only counted. */
export function toolJson({ name, arguments: values, outcome }: ShownRun): string {
  const { result, error, images } = outcome ?? {};
  return JSON.stringify({ name, arguments: values, result, error, images: images?.length }, null, 2);
}

/** Where a document finds each image that a model made, by the file's id: a data URL, or a relative path. */
export type ImageAddresses = Map<string, string>;

export const imagesOf = ({ files }: PublicMessage, addresses: ImageAddresses): { name: string; address: string }[] =>
  files.flatMap(({ id, name, mediaType }) => {
    const address = addresses.get(id);
    return address && mediaType.startsWith("image/") ? { name, address } : [];
  });

export function speakerOf({ role, model }: PublicMessage): string {
  if (role === "user") return "You";
  if (model === DEMO_MODEL) return DEMO_NAME;
  return model ? `Assistant (${model})` : "Assistant";
}

const statusNotes: Partial<Record<PublicMessage["status"], string>> = {
  streaming: "This reply was still being written.",
  stopped: "This reply was stopped.",
  interrupted: "This reply was interrupted.",
  failed: "This reply failed.",
};

/** The notes printed below a message: its attachments, its sources, and why it is incomplete. */
export function notesOf({ attachments, sources, webSources, status }: PublicMessage): string[] {
  return [
    ...attachments.map(({ name }) => `Attached: ${name}`),
    ...sources.map(({ number, name, page }) => `Source ${number}: ${name}${page ? `, page ${page}` : ""}`),
    ...webSources.map(({ url, title }, index) => `[${index + 1}] ${title}: ${url}`),
    statusNotes[status] ?? "",
  ].filter(Boolean);
}
