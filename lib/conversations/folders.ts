import { and, asc, eq, inArray, isNotNull, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import type { Queries, Transaction } from "@/db/database";
import { createId } from "@/lib/base/create-id";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { byName } from "@/lib/base/text/by-name";
import { releaseFiles } from "@/lib/content/files/remove-files";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { announceChange } from "@/lib/platform/events/changes";
import { database } from "@/lib/platform/storage/database";
import { MAX_FOLDER_NAME_LENGTH, MAX_PROJECT_FILES } from "./limits";

/** A user's named group of conversations. Folders do not nest. */
export interface Folder {
  id: string;
  name: string;
  /** Whether it has been given settings, files or a model, and so shapes its chats. */
  isProject: boolean;
  /** The model that a chat begins with here. */
  model: string | null;
}

/** A folder with all that it gives its chats. */
export interface WholeFolder extends Folder {
  settings: ConversationSettings;
  /** In the order in which they were added. */
  fileIds: string[];
}

/** Values that the caller has checked. An absent one is kept. */
export interface FolderChanges {
  name?: string;
  /** Null, together with no files and no model, makes a plain folder again. */
  settings?: ConversationSettings | null;
  model?: string | null;
  /** Gets the present files under the folder's lock, and returns the new ones. */
  changeFiles?(fileIds: string[]): string[];
}

export const MAX_FOLDERS = 1000;
export const folderName = z.string().trim().min(1, "A folder needs a name").max(MAX_FOLDER_NAME_LENGTH);

function ownFolder(actor: Owner, id: string): SQL | undefined {
  const { folders } = database().tables;
  return and(eq(folders.id, id), ownedBy(actor, folders));
}

export async function listFolders(actor: Owner): Promise<Folder[]> {
  const { query, tables } = database();
  const { folders } = tables;
  const isProject = sql`${isNotNull(folders.settings)}`.mapWith(Boolean);
  const rows = await query
    .select({ id: folders.id, name: folders.name, isProject, model: folders.model })
    .from(folders)
    .where(ownedBy(actor, folders));
  return rows.sort(byName);
}

async function readFileIds(queries: Queries, folderId: string): Promise<string[]> {
  const { folderFiles: links } = database().tables;
  const rows = await queries
    .select({ id: links.fileId })
    .from(links)
    .where(eq(links.folderId, folderId))
    .orderBy(asc(links.position));
  return rows.map(({ id }) => id);
}

export async function findFolder(actor: Owner, id: string): Promise<WholeFolder | undefined> {
  const { query, tables } = database();
  const [row] = await query.select().from(tables.folders).where(ownFolder(actor, id));
  if (!row) return undefined;
  const { name, model, settings } = row;
  const isProject = settings !== null;
  return {
    id,
    name,
    isProject,
    model,
    settings: settings ?? {},
    fileIds: isProject ? await readFileIds(query, id) : [],
  };
}

export async function readFolder(actor: Owner, id: string): Promise<WholeFolder> {
  const folder = await findFolder(actor, id);
  if (!folder) throw notFound("folder");
  return folder;
}

/** Undefined for no folder, and for a plain one. */
export async function findProject(actor: Owner, id: string | null | undefined): Promise<WholeFolder | undefined> {
  const folder = id ? await findFolder(actor, id) : undefined;
  return folder?.isProject ? folder : undefined;
}

export async function requireFolder(queries: Queries, actor: Owner, id: string): Promise<void> {
  const { folders } = database().tables;
  const found = await queries.select({ id: folders.id }).from(folders).where(ownFolder(actor, id));
  if (found.length === 0) throw notFound("folder");
}

async function requireRoomFor(actor: Owner, name: string, id: string | undefined): Promise<void> {
  const others = (await listFolders(actor)).filter((folder) => folder.id !== id);
  if (others.some((folder) => folder.name === name))
    throw new ParlorError("CONFLICT", `There is a project or folder named "${name}" already.`);
  if (others.length >= MAX_FOLDERS)
    throw new ParlorError("CONFLICT", `There can be at most ${MAX_FOLDERS} folders. Delete one first.`);
}

async function replaceFiles(transaction: Transaction, folderId: string, fileIds: string[]): Promise<void> {
  const { files, folderFiles: links } = database().tables;
  if (fileIds.length > MAX_PROJECT_FILES)
    throw new ParlorError(
      "INVALID_PARAMETER",
      `A project holds at most ${MAX_PROJECT_FILES} files. Put the rest in a collection, and choose that for it.`,
    );
  await transaction.delete(links).where(eq(links.folderId, folderId));
  if (fileIds.length === 0) return;
  // A no-op update locks the files' rows, so that none is deleted before the insert below.
  const present = await transaction
    .update(files)
    .set({ whole: true })
    .where(and(inArray(files.id, fileIds), eq(files.whole, true)))
    .returning({ id: files.id });
  const kept = fileIds.filter((fileId) => present.some(({ id }) => id === fileId));
  if (kept.length > 0)
    await transaction.insert(links).values(kept.map((fileId, position) => ({ folderId, fileId, position })));
}

/** Returns the ids of the files that have left the folder. */
async function applyChanges(
  transaction: Transaction,
  actor: Owner,
  id: string,
  { changeFiles, ...fields }: FolderChanges,
): Promise<string[]> {
  const { folders } = database().tables;
  const [row] = await transaction
    .update(folders)
    .set({ ...fields, userId: actor.userId })
    .where(ownFolder(actor, id))
    .returning();
  if (!row) throw notFound("folder");
  const before = await readFileIds(transaction, id);
  const after = changeFiles ? [...new Set(changeFiles(before))] : before;
  if (changeFiles) await replaceFiles(transaction, id, after);
  const becomesProject = row.settings === null && (row.model !== null || after.length > 0);
  if (becomesProject) await transaction.update(folders).set({ settings: {} }).where(eq(folders.id, id));
  transaction.afterCommit(() => announceChange(actor, null));
  return before.filter((fileId) => !after.includes(fileId));
}

export async function createFolder(actor: Owner, name: string, changes: FolderChanges = {}): Promise<WholeFolder> {
  const id = createId();
  await requireRoomFor(actor, name, undefined);
  await database().transaction(async (transaction) => {
    await transaction.insert(database().tables.folders).values({ id, name, ...ownerOf(actor), createdAt: new Date() });
    await applyChanges(transaction, actor, id, changes);
  });
  return readFolder(actor, id);
}

/** A file that leaves the folder is deleted, unless something else holds it. */
export async function changeFolder(actor: Owner, id: string, changes: FolderChanges): Promise<WholeFolder> {
  await requireFolder(database().query, actor, id);
  if (changes.name) await requireRoomFor(actor, changes.name, id);
  await releaseFiles(await database().transaction((transaction) => applyChanges(transaction, actor, id, changes)));
  return readFolder(actor, id);
}

/** The folder's conversations are kept, and then belong to no folder. Its files go, unless something else holds them. */
export async function deleteFolder(actor: Owner, id: string): Promise<void> {
  const { query, scrub, tables } = database();
  const { fileIds } = await readFolder(actor, id);
  await query.delete(tables.folders).where(eq(tables.folders.id, id));
  announceChange(actor, null);
  await releaseFiles(fileIds);
  await scrub();
}
