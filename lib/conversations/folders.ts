import { and, eq } from "drizzle-orm";
import { z } from "zod";
import type { Queries } from "@/db/database";
import { createId } from "@/lib/base/create-id";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { byName } from "@/lib/base/text/by-name";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { announceChange } from "@/lib/platform/events/changes";
import { database } from "@/lib/platform/storage/database";
import { MAX_FOLDER_NAME_LENGTH } from "./limits";

/** A user's named group of conversations. Folders do not nest. */
export interface Folder {
  id: string;
  name: string;
}

export const MAX_FOLDERS = 1000;
export const folderName = z.string().trim().min(1, "A folder needs a name").max(MAX_FOLDER_NAME_LENGTH);

export async function listFolders(actor: Owner, queries: Queries = database().query): Promise<Folder[]> {
  const { folders } = database().tables;
  const rows = await queries
    .select({ id: folders.id, name: folders.name })
    .from(folders)
    .where(ownedBy(actor, folders));
  return rows.sort(byName);
}

export async function requireFolder(queries: Queries, actor: Owner, id: string): Promise<void> {
  const { folders } = database().tables;
  const found = await queries
    .select({ id: folders.id })
    .from(folders)
    .where(and(eq(folders.id, id), ownedBy(actor, folders)));
  if (found.length === 0) throw notFound("folder");
}

/** Creates a folder or, given an `id`, renames that folder. */
export async function saveFolder(actor: Owner, name: string, id?: string): Promise<Folder> {
  const {
    query,
    tables: { folders },
  } = database();
  if (id !== undefined) await requireFolder(query, actor, id);
  const others = (await listFolders(actor)).filter((folder) => folder.id !== id);
  if (others.some((folder) => folder.name === name))
    throw new ParlorError("CONFLICT", `There is a folder named "${name}" already.`);
  if (others.length >= MAX_FOLDERS)
    throw new ParlorError("CONFLICT", `There can be at most ${MAX_FOLDERS} folders. Delete one first.`);
  const folder = { id: id ?? createId(), name };
  await query
    .insert(folders)
    .values({ ...folder, ...ownerOf(actor), createdAt: new Date() })
    .onConflictDoUpdate({ target: folders.id, set: { name } });
  announceChange(actor, null);
  return folder;
}

/** The folder's conversations are kept, and then belong to no folder. */
export async function deleteFolder(actor: Owner, id: string): Promise<void> {
  const {
    query,
    tables: { folders },
  } = database();
  await requireFolder(query, actor, id);
  await query.delete(folders).where(eq(folders.id, id));
  announceChange(actor, null);
}
