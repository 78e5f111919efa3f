import { eq, isNull, notInArray } from "drizzle-orm";
import type { ConversationRow } from "@/lib/conversations/conversations";
import { listFolders } from "@/lib/conversations/folders";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import type { ExportedFile } from "./exported-file";
import { entriesOf } from "./exports";
import { folderFiles } from "./folder-files";
import { libraryFiles } from "./library-files";
import { mendRecord } from "./mend-record";

/** The tables that an export reads, and those that tell whose a conversation was. */
export const RESCUED_TABLES = [
  "installation",
  "users",
  "members",
  "folders",
  "documents",
  "conversations",
  "messages",
  "runs",
  "checkpoints",
  "files",
  "file_chunks",
  "folder_files",
  "blobs",
  "blob_chunks",
];

/** The conversations of one user in one workspace. `userId` is empty for those whose user is not known. */
export interface OwnedHistory extends Owner {
  conversationIds: string[];
}

/** Groups every conversation that is not in the trash by its owner, even one of which only messages are left. */
export async function listHistories(): Promise<OwnedHistory[]> {
  const { query, tables } = database();
  const { conversations, messages, runs } = tables;
  const { id, userId, workspaceId } = conversations;
  const found = await query
    .select({ id, userId, workspaceId })
    .from(conversations)
    .where(isNull(conversations.deletedAt));
  const orphans = await query
    .select({ id: messages.conversationId })
    .from(messages)
    .where(notInArray(messages.conversationId, query.select({ id }).from(conversations)))
    .groupBy(messages.conversationId);
  for (const orphan of orphans) {
    const [owner = { userId: "", workspaceId: "" }] = await query
      .select({ userId: runs.userId, workspaceId: runs.workspaceId })
      .from(runs)
      .where(eq(runs.conversationId, orphan.id))
      .limit(1);
    found.push({ ...orphan, ...owner });
  }
  return [...Map.groupBy(found, (row) => `${row.userId} ${row.workspaceId}`).values()].map((rows) => ({
    ...ownerOf(rows[0] as Owner),
    conversationIds: rows.map((row) => row.id),
  }));
}

function untitled({ userId, workspaceId }: Owner, id: string): ConversationRow {
  const now = new Date();
  return {
    id,
    userId,
    workspaceId,
    title: `Rescued chat ${id.slice(-8)}`,
    titleSource: "user",
    model: null,
    leafId: null,
    comparing: false,
    pinned: false,
    archived: false,
    unread: false,
    folderId: null,
    origin: null,
    settings: null,
    summaryJobId: null,
    createdAt: now,
    updatedAt: now,
    changedAt: now,
    deletedAt: null,
    busySince: null,
  };
}

/** As `exportHistory`, from a database that may lack any of its rows. Tells `onLoss` what is missing, in a sentence. */
export async function* rescueHistory(
  history: OwnedHistory,
  onLoss: (sentence: string) => void,
): AsyncGenerator<ExportedFile> {
  const { query, tables } = database();
  const { conversations } = tables;
  const lost = (what: string) => (): never[] => {
    onLoss(`${what} could not be read.`);
    return [];
  };
  const folders = await listFolders(history).catch(lost("The folders"));
  const written = new Set<string>();
  yield* await libraryFiles(history).catch(lost("The library"));
  yield* await folderFiles(history, folders, written).catch(lost("The projects"));
  for (const id of history.conversationIds) {
    const [row] = await query
      .select()
      .from(conversations)
      .where(eq(conversations.id, id))
      .catch(() => []);
    const folder = folders.find((each) => each.id === row?.folderId)?.name ?? null;
    const { record, losses } = await mendRecord(row ?? untitled(history, id), folder);
    if (!row) losses.unshift("its title and settings");
    if (losses.length > 0) onLoss(`${JSON.stringify(record.conversation.title)} has lost ${losses.join(", ")}.`);
    yield* entriesOf(record, written);
  }
}
