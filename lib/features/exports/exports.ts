import { setImmediate as nextTurn } from "node:timers/promises";
import { and, eq, isNull } from "drizzle-orm";
import { expandBlobs } from "@/lib/content/blobs/read-blobs";
import { readChunks } from "@/lib/content/files/files";
import { requireConversation } from "@/lib/conversations/conversations";
import { listFolders } from "@/lib/conversations/folders";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { attachedFiles, embeddedFiles, embeddedImages } from "./attached-files";
import type { ExportedFile } from "./exported-file";
import { attachmentPath, fileStem } from "./file-stem";
import { folderFiles } from "./folder-files";
import { libraryFiles } from "./library-files";
import { listed as listedFile } from "./listed-file";
import { writeMarkdown } from "./markdown";
import { writePlainText } from "./plain-text";
import { type ConversationRecord, readRecord, writeJson } from "./record";

const formats = {
  md: {
    mediaType: "text/markdown",
    write: async (record: ConversationRecord) => writeMarkdown(record, await embeddedImages(record)),
  },
  json: {
    mediaType: "application/json",
    write: async (record: ConversationRecord) => writeJson(record, await embeddedFiles(record)),
  },
  html: {
    mediaType: "text/html",
    write: async (record: ConversationRecord) =>
      (await import("./html")).writeHtml(record, await embeddedImages(record)),
  },
  txt: { mediaType: "text/plain", write: writePlainText },
};

type ExportFormat = keyof typeof formats;
export const exportFormats = Object.keys(formats) as [ExportFormat, ...ExportFormat[]];

export async function exportConversation(
  actor: Owner,
  id: string,
  format: ExportFormat,
): Promise<{ name: string; mediaType: string; body: AsyncGenerator<Buffer> }> {
  const record = await readRecord(await requireConversation(actor, id), await listFolders(actor));
  const { mediaType, write } = formats[format];
  return {
    name: `${fileStem(record.conversation.title)}.${format}`,
    mediaType: `${mediaType}; charset=utf-8`,
    body: expandBlobs(actor, await write(record)),
  };
}

/**
 * Yields a conversation's attachments, then the conversation as JSON and as Markdown. `written` holds the paths of the
 * attachments yielded so far, so that a file which several conversations share is exported once.
 */
export async function* entriesOf(record: ConversationRecord, written: Set<string>): AsyncGenerator<ExportedFile> {
  const { id, title, createdAt, updatedAt: modifiedAt } = record.conversation;
  const files = [];
  const addresses = new Map<string, string>();
  for (const file of await attachedFiles(record)) {
    const path = attachmentPath(file);
    files.push({ ...listedFile(file), path });
    addresses.set(file.id, encodeURI(`../${path}`));
    if (!written.has(path)) yield { name: path, body: readChunks(file), modifiedAt: file.createdAt };
    written.add(path);
  }
  const stem = `${createdAt.toISOString().slice(0, 10)} ${fileStem(title)} ${id.slice(-8)}`;
  yield { name: `json/${stem}.json`, body: expandBlobs(record.conversation, writeJson(record, files)), modifiedAt };
  yield {
    name: `markdown/${stem}.md`,
    body: expandBlobs(record.conversation, writeMarkdown(record, addresses)),
    modifiedAt,
  };
}

/** One conversation with its files, as the entries of a zip. */
export async function exportWithFiles(
  actor: Owner,
  id: string,
): Promise<{ name: string; entries: AsyncGenerator<ExportedFile> }> {
  const record = await readRecord(await requireConversation(actor, id), await listFolders(actor));
  return { name: `${fileStem(record.conversation.title)}.zip`, entries: entriesOf(record, new Set()) };
}

/**
 * Yields the folders and the library, and then each conversation as JSON and as Markdown, with only one in memory at a
 * time. The trash is left out unless `withTrash` is set.
 */
export async function* exportHistory(
  actor: Owner,
  progress?: (done: number, total: number) => void,
  { withTrash = false } = {},
): AsyncGenerator<ExportedFile> {
  const {
    query,
    tables: { conversations },
  } = database();
  const folders = await listFolders(actor);
  const chosen = and(
    ownedBy(actor, conversations),
    isNull(withTrash ? conversations.busySince : conversations.deletedAt),
  );
  // Read all ids first: a new message changes updatedAt, so paging by time could skip or repeat a conversation.
  const listed = await query.select({ id: conversations.id }).from(conversations).where(chosen);
  const written = new Set<string>();
  yield* await libraryFiles(actor);
  yield* await folderFiles(actor, folders, written);
  for (const [index, { id }] of listed.entries()) {
    const [conversation] = await query
      .select()
      .from(conversations)
      .where(and(chosen, eq(conversations.id, id)));
    if (!conversation) continue;
    yield* entriesOf(await readRecord(conversation, folders), written);
    progress?.(index + 1, listed.length);
    await nextTurn();
  }
}
