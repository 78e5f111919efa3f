import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { asc, eq } from "drizzle-orm";
import { type BlobReference, blobsIn, readReference } from "@/lib/base/message/blob-reference";
import { openBlob } from "@/lib/content/blobs/read-blobs";
import { findFiles, readChunks } from "@/lib/content/files/files";
import type { MessageRow } from "@/lib/conversations/branch";
import type { ConversationRow } from "@/lib/conversations/conversations";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { withLiveText } from "@/lib/runs/runs";
import { LOST_TEXT, standInId } from "./lost-message";
import type { ConversationRecord } from "./record";

/** A conversation as far as it could be read, and in `losses` what it lacks, as phrases such as "2 messages". */
export interface MendedRecord {
  record: ConversationRecord;
  losses: string[];
}

type Place = Pick<MessageRow, "id" | "conversationId" | "parentId" | "depth" | "role" | "createdAt">;

function noteAt({ id, conversationId, parentId, depth, role, createdAt }: Place): MessageRow {
  return {
    id,
    conversationId,
    parentId,
    depth,
    role,
    createdAt,
    status: "complete",
    parts: [{ type: "text", text: LOST_TEXT }],
    model: null,
    runId: null,
    origin: null,
    outcome: null,
    summary: null,
    leftAt: null,
    rating: null,
    edited: false,
  };
}

/** Reads one at a time, because a row may hold bytes that are no longer JSON. Such a row becomes a note. */
async function readMessages(conversation: ConversationRow): Promise<{ rows: MessageRow[]; notes: number }> {
  const { query, tables } = database();
  const { messages } = tables;
  const { id, conversationId, parentId, depth, role } = messages;
  const places = await query
    .select({ id, conversationId, parentId, depth, role })
    .from(messages)
    .where(eq(conversationId, conversation.id))
    .orderBy(asc(depth), asc(messages.createdAt), asc(id));
  const rows: MessageRow[] = [];
  let notes = 0;
  for (const place of places) {
    const read = await query
      .select()
      .from(messages)
      .where(eq(id, place.id))
      .catch(() => undefined);
    if (read) rows.push(...(await withLiveText(query, read).catch(() => read)));
    else {
      rows.push(noteAt({ ...place, createdAt: rows.at(-1)?.createdAt ?? conversation.createdAt }));
      notes++;
    }
  }
  return { rows, notes };
}

/** Puts a note in the place of each lost ancestor, so that what lies before a gap stays on its branch. */
function withoutGaps(rows: MessageRow[]): MessageRow[] {
  const ids = new Set(rows.map(({ id }) => id));
  const newestAt = new Map(rows.map(({ depth, id }) => [depth, id]));
  const all = [...rows];
  for (const child of all) {
    if (!child.parentId || ids.has(child.parentId)) continue;
    const depth = child.depth - 1;
    const parentId = depth > 0 ? (newestAt.get(depth - 1) ?? standInId(child.conversationId, depth - 1)) : null;
    const role = child.role === "user" ? "assistant" : "user";
    ids.add(child.parentId);
    all.push(noteAt({ ...child, id: child.parentId, parentId, depth, role }));
  }
  return all.sort((first, second) => first.depth - second.depth);
}

/** A blob has no checksum, but damage seldom leaves it valid as JSON in UTF-8. */
async function isBlobWhole(owner: Owner, reference: BlobReference): Promise<boolean> {
  try {
    const bytes = Buffer.concat(await Array.fromAsync(await openBlob(owner, reference)));
    JSON.parse(bytes.toString());
    return isUtf8(bytes);
  } catch {
    return false;
  }
}

async function isFileWhole(owner: Owner, id: string): Promise<boolean> {
  try {
    const file = (await findFiles(owner, [id])).get(id);
    if (!file) return false;
    const hash = createHash("sha256");
    for await (const chunk of readChunks(file)) hash.update(chunk);
    return hash.digest("base64url") === file.hash;
  } catch {
    return false;
  }
}

/** Replaces each tool result that cannot be read with the start that the model was sent. Returns how many there were. */
async function dropLostResults(owner: Owner, rows: MessageRow[]): Promise<number> {
  let lost = 0;
  for (const part of rows.flatMap(({ parts }) => parts)) {
    if (part.type !== "tool_result") continue;
    for (const reference of blobsIn([part])) {
      if (await isBlobWhole(owner, reference)) continue;
      lost++;
      if (readReference(part.result)?.id === reference.id) part.result = part.forModel ?? null;
      part.images = part.images?.filter(({ data }) => readReference(data)?.id !== reference.id);
    }
  }
  return lost;
}

/** Leaves only the name of each attachment that cannot be read, and returns those names. */
async function dropLostFiles(owner: Owner, rows: MessageRow[]): Promise<Set<string>> {
  const names = new Set<string>();
  for (const part of rows.flatMap(({ parts }) => parts)) {
    if (part.type !== "attachment" || !part.fileId) continue;
    if (await isFileWhole(owner, part.fileId)) continue;
    names.add(part.name);
    part.fileId = undefined;
  }
  return names;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Reads a conversation from a database that may lack any of its rows. */
export async function mendRecord(conversation: ConversationRow, folder: string | null): Promise<MendedRecord> {
  const { rows: readable, notes } = await readMessages(conversation);
  const rows = withoutGaps(readable);
  const lostMessages = notes + rows.length - readable.length;
  const hasLostEnd = conversation.leafId !== null && !rows.some(({ id }) => id === conversation.leafId);
  const leafId = conversation.leafId && !hasLostEnd ? conversation.leafId : (rows.at(-1)?.id ?? null);
  const lostResults = await dropLostResults(conversation, rows);
  const losses = [
    lostMessages > 0 && counted(lostMessages, "message"),
    hasLostEnd && (readable.length > 0 ? "its last messages" : "all its messages"),
    lostResults > 0 && counted(lostResults, "tool result"),
    ...[...(await dropLostFiles(conversation, rows))].map((name) => `the file ${JSON.stringify(name)}`),
  ];
  return {
    record: { conversation: { ...conversation, leafId }, folder, rows },
    losses: losses.filter((loss) => loss !== false),
  };
}
