import { asc, eq } from "drizzle-orm";
import { blobsIn, readReference } from "@/lib/base/message/blob-reference";
import { openBlob } from "@/lib/content/blobs/read-blobs";
import { findFiles, readChunks } from "@/lib/content/files/files";
import type { MessageRow } from "@/lib/conversations/branch";
import type { ConversationRow } from "@/lib/conversations/conversations";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { withLiveText } from "@/lib/runs/runs";
import type { ConversationRecord } from "./record";

const LOST = "[This message could not be read from the damaged database.]";

/** A conversation as far as it could be read, and in `losses` what it lacks, as phrases such as "2 messages". */
export interface MendedRecord {
  record: ConversationRecord;
  losses: string[];
}

/** Reads one at a time, because a row may hold bytes that are no longer JSON. */
async function readableMessages(conversationId: string): Promise<MessageRow[]> {
  const { query, tables } = database();
  const { messages } = tables;
  const listed = await query
    .select({ id: messages.id })
    .from(messages)
    .where(eq(messages.conversationId, conversationId))
    .orderBy(asc(messages.depth), asc(messages.createdAt), asc(messages.id));
  const rows: MessageRow[] = [];
  for (const { id } of listed) {
    const read = await query
      .select()
      .from(messages)
      .where(eq(messages.id, id))
      .catch(() => []);
    rows.push(...(await withLiveText(query, read).catch(() => read)));
  }
  return rows;
}

/** Puts a note in the place of each lost ancestor, so that what lies before a gap stays on its branch. */
function withoutGaps(rows: MessageRow[]): MessageRow[] {
  const ids = new Set(rows.map(({ id }) => id));
  const newestAt = new Map(rows.map(({ depth, id }) => [depth, id]));
  const all = [...rows];
  for (const child of all) {
    if (!child.parentId || ids.has(child.parentId)) continue;
    const depth = child.depth - 1;
    ids.add(child.parentId);
    all.push({
      ...child,
      id: child.parentId,
      parentId: depth > 0 ? (newestAt.get(depth - 1) ?? `${child.conversationId}-lost-${depth - 1}`) : null,
      depth,
      role: child.role === "user" ? "assistant" : "user",
      status: "complete",
      parts: [{ type: "text", text: LOST }],
      model: null,
      runId: null,
      origin: null,
      outcome: null,
      summary: null,
    });
  }
  return all.sort((first, second) => first.depth - second.depth);
}

async function isWhole(open: () => AsyncIterable<Buffer> | Promise<AsyncIterable<Buffer>>): Promise<boolean> {
  try {
    for await (const _chunk of await open());
    return true;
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
      if (await isWhole(() => openBlob(owner, reference))) continue;
      lost++;
      if (readReference(part.result)?.id === reference.id) part.result = part.forModel ?? null;
      part.images = part.images?.filter(({ data }) => readReference(data)?.id !== reference.id);
    }
  }
  return lost;
}

/** Leaves only the name of each attachment that cannot be read, and returns those names. */
async function dropLostFiles(owner: Owner, rows: MessageRow[]): Promise<string[]> {
  const names: string[] = [];
  for (const part of rows.flatMap(({ parts }) => parts)) {
    if (part.type !== "attachment" || !part.fileId) continue;
    const file = (await findFiles(owner, [part.fileId]).catch(() => undefined))?.get(part.fileId);
    if (file && (await isWhole(() => readChunks(file)))) continue;
    names.push(part.name);
    part.fileId = undefined;
  }
  return names;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Reads a conversation from a database that may lack any of its rows. */
export async function mendRecord(conversation: ConversationRow, folder: string | null): Promise<MendedRecord> {
  const readable = await readableMessages(conversation.id);
  const rows = withoutGaps(readable);
  const hasLostEnd = conversation.leafId !== null && !rows.some(({ id }) => id === conversation.leafId);
  const leafId = conversation.leafId && !hasLostEnd ? conversation.leafId : (rows.at(-1)?.id ?? null);
  const lostResults = await dropLostResults(conversation, rows);
  const losses = [
    rows.length > readable.length && counted(rows.length - readable.length, "message"),
    hasLostEnd && (readable.length > 0 ? "its last messages" : "all its messages"),
    lostResults > 0 && counted(lostResults, "tool result"),
    ...(await dropLostFiles(conversation, rows)).map((name) => `the file ${JSON.stringify(name)}`),
  ];
  return {
    record: { conversation: { ...conversation, leafId }, folder, rows },
    losses: losses.filter((loss) => loss !== false),
  };
}
