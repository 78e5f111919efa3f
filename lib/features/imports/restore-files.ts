import { hash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { and, eq } from "drizzle-orm";
import { settings } from "@/lib/base/config/settings";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { Part } from "@/lib/base/message/part";
import { contentsOf, fileIdsIn } from "@/lib/base/message/part-contents";
import { encodingNamed } from "@/lib/base/text/encodings";
import { addFile, cleanName } from "@/lib/content/files/add-file";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import type { IncomingConversation } from "./incoming";
import { unpackedPath } from "./read-file";

/** Returns the stored file's id. A file with the same bytes and name is reused, so a second import adds no copy. */
async function store(
  actor: Owner,
  { name, encoding = "" }: ListedFiles[number],
  bytes: Buffer,
  signal?: AbortSignal,
): Promise<string> {
  const { files } = database().tables;
  const same = await database()
    .query.select()
    .from(files)
    .where(and(eq(files.hash, hash("sha256", bytes, "base64url")), ownedBy(actor, files), eq(files.whole, true)));
  return (
    same.find((file) => file.name === cleanName(name)) ??
    (await addFile(actor, name, [bytes], signal, encodingNamed(encoding)))
  ).id;
}

type ListedFiles = NonNullable<IncomingConversation["files"]>;

/** Stores an export's files. Returns their ids here by those that they had, and one message for each that was lost. */
export async function storeFiles(
  actor: Owner,
  files: ListedFiles,
  scratch: string,
  signal?: AbortSignal,
): Promise<{ ids: Map<string, string>; problems: string[] }> {
  const ids = new Map<string, string>();
  const problems: string[] = [];
  for (const listed of files) {
    const { id, name, data } = listed;
    const bytes = data ? Buffer.from(data, "base64") : await readFile(unpackedPath(scratch, id)).catch(() => undefined);
    try {
      if (!bytes)
        problems.push(`${name} is not in this export, or is over the limit for a file. The zip holds every file.`);
      else if (bytes.length > settings().maxFileMegabytes * 2 ** 20)
        problems.push(`${name} is over the limit for a file.`);
      else ids.set(id, await store(actor, listed, bytes, signal));
    } catch (error) {
      if (!isParlorError(error) || error.code !== "INVALID_FILE_FORMAT") throw error;
      problems.push(error.message);
    }
  }
  return { ids, problems };
}

/**
 * Stores a conversation's files, and rewrites the file ids in its messages in place. An attachment never keeps the
 * export's id: if its file cannot be stored, it keeps only its name. Returns one message for each file that was lost.
 */
export async function restoreFiles(
  actor: Owner,
  { files = [], messages }: Pick<IncomingConversation, "files"> & { messages: { parts: Part[] }[] },
  scratch: string,
  signal?: AbortSignal,
): Promise<string[]> {
  const wanted = new Set(messages.flatMap(({ parts }) => fileIdsIn(parts)));
  const attached = files.filter(({ id }) => wanted.has(id));
  const { ids, problems } = await storeFiles(actor, attached, scratch, signal);
  for (const part of messages.flatMap(({ parts }) => parts)) {
    if (!("fileId" in part) || !part.fileId) continue;
    const holdsFile = contentsOf(part).fileId !== undefined;
    // A part that only cites a file, such as a source, keeps the id, because that file may still exist here.
    part.fileId = ids.get(part.fileId) ?? (holdsFile ? undefined : part.fileId);
  }
  return problems;
}
