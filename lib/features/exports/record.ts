import { and, asc, between, eq } from "drizzle-orm";
import { followDocuments, type ShownDocument } from "@/lib/base/chat-documents/document-blocks";
import { type MessageView, type ShownRun, viewOf } from "@/lib/base/message/message-view";
import { webSourceLine } from "@/lib/base/message/parts";
import { mapYielding } from "@/lib/base/process/yielding";
import { jsonPieces } from "@/lib/base/text/json-pieces";
import type { MessageRow } from "@/lib/conversations/branch";
import { usableRivals } from "@/lib/conversations/comparison";
import { type ConversationRow, toConversation } from "@/lib/conversations/conversations";
import type { Folder } from "@/lib/conversations/folders";
import { type PublicMessage, publicMessage } from "@/lib/conversations/public-message";
import { DEMO_MODEL } from "@/lib/models/providers/model-id";
import { DEMO_NAME } from "@/lib/models/providers/presets";
import { database } from "@/lib/platform/storage/database";
import { withLiveText } from "@/lib/runs/runs";
import { JSON_FORMAT } from "./json-format";
import type { ListedFile } from "./listed-file";

const DEPTHS_AT_ONCE = 200;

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
  const rows: MessageRow[] = [];
  for (let depth = 0; ; depth += DEPTHS_AT_ONCE) {
    const page = await query
      .select()
      .from(messages)
      .where(
        and(eq(messages.conversationId, conversation.id), between(messages.depth, depth, depth + DEPTHS_AT_ONCE - 1)),
      )
      .orderBy(asc(messages.depth), asc(messages.createdAt), asc(messages.id));
    for (const row of await withLiveText(query, page)) rows.push(row);
    if (page.length < DEPTHS_AT_ONCE) break;
  }
  return {
    conversation,
    folder: folders.find(({ id }) => id === conversation.folderId)?.name ?? null,
    rows,
  };
}

/** A message to export. `steps` holds its text and tool calls in the order in which the model produced them. */
export type ExportedMessage = PublicMessage & { steps: MessageView["steps"]; documents: ShownDocument[] };

/** The replies of a comparison that the user has yet to decide, as far as they are usable. */
function rivalsOf(conversation: ConversationRow, rows: MessageRow[]): MessageRow[] {
  const leaf = conversation.comparing ? rows.find(({ id }) => id === conversation.leafId) : undefined;
  return leaf ? usableRivals(rows.filter(({ parentId }) => parentId === leaf.parentId)) : [];
}

/** The current branch. During a comparison it ends with each usable reply. */
export function branchRows({ conversation, rows }: ConversationRecord): MessageRow[] {
  // Parents come before their children in `rows`, so one backward pass walks from the leaf to the root.
  const leafToRoot: MessageRow[] = [];
  let nextId = conversation.leafId;
  for (const row of rows.toReversed()) {
    if (row.id !== nextId) continue;
    leafToRoot.push(row);
    nextId = row.parentId;
  }
  const rivals = rivalsOf(conversation, rows);
  return [...leafToRoot.slice(rivals.length > 0 ? 1 : 0).reverse(), ...rivals];
}

export function* currentBranch(record: ConversationRecord): Generator<ExportedMessage> {
  const rows = branchRows(record);
  const documentsAt = followDocuments(rows);
  for (const row of rows) {
    // A document stands in the place of the calls that wrote it.
    const writers = new Set(row.parts.flatMap((part) => (part.type === "document" && part.callId) || []));
    const steps = viewOf(row.parts).steps.map(({ text, runs }) => ({
      text,
      runs: runs.filter(({ id }) => !writers.has(id)),
    }));
    yield { ...publicMessage(row), steps, documents: documentsAt(row) };
  }
}

export async function* writeJson(
  { conversation, folder, rows }: ConversationRecord,
  files: ListedFile[] = [],
): AsyncGenerator<string> {
  const { folderId: _folderId, deletedAt: _deletedAt, ...fields } = toConversation(conversation);
  const { titleSource, origin } = conversation;
  const leafId = rivalsOf(conversation, rows)[0]?.id ?? conversation.leafId;
  const messages = await mapYielding(rows, (row) => ({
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
  yield* jsonPieces(exported, 2, 2);
  yield "\n";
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

export const captionOf = ({ name, by }: ShownDocument): string => (by === "user" ? `${name}, edited by hand` : name);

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
export function notesOf({ attachments, sources, webSources, status, edited }: PublicMessage): string[] {
  return [
    ...attachments.map(({ name }) => `Attached: ${name}`),
    ...sources.map(({ number, name, page }) => `Source ${number}: ${name}${page ? `, page ${page}` : ""}`),
    ...webSources.map(webSourceLine),
    statusNotes[status] ?? "",
    edited ? "This reply was edited by hand." : "",
  ].filter(Boolean);
}
