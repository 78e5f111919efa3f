import { and, asc, desc, eq } from "drizzle-orm";
import type { Tables } from "@/db/schema";
import { ownedBy, type Owner, ownerOf } from "@/lib/accounts/actor";
import { isParlorError, notFound, ParlorError } from "@/lib/errors/parlor-error";
import { createId } from "@/lib/ids/create-id";
import { database } from "@/lib/storage/database";
import { olderThan, type Page, pageOf, type PageRequest } from "@/lib/storage/page";
import { decodeText } from "@/lib/text/decode-text";

export interface StoredFile {
  id: string;
  name: string;
  size: number;
  mediaType: string;
  createdAt: string;
}

const CHUNK_BYTES = 256 * 1024;
const MAX_NAME_LENGTH = 255;

const mediaTypes: Record<string, string> = {
  csv: "text/csv",
  tsv: "text/tab-separated-values",
  json: "application/json",
  jsonl: "application/jsonl",
  ndjson: "application/jsonl",
  md: "text/markdown",
  html: "text/html",
};

// Some of these would pass for text in Windows-1252.
const otherFormats: [start: string, what: string][] = [
  ["%PDF-", "a PDF"],
  ["PK\x03\x04", "a zip, Word or Excel file"],
  ["\xd0\xcf\x11\xe0", "a Word or Excel file"],
  ["\x89PNG", "an image"],
  ["\xff\xd8\xff", "an image"],
];

function toFile({ id, name, size, mediaType, createdAt }: Tables["files"]["$inferSelect"]): StoredFile {
  return { id, name, size, mediaType, createdAt: createdAt.toISOString() };
}

function textOf(name: string, bytes: Buffer): string {
  const refusal = (reason: string): ParlorError => new ParlorError("INVALID_FILE_FORMAT", `${name}: ${reason}`);
  const [, what] = otherFormats.find(([start]) => bytes.toString("latin1", 0, start.length) === start) ?? [];
  if (what) throw refusal(`This is ${what}, and only text can be read. Save it as text or CSV.`);
  try {
    const { text } = decodeText(bytes);
    if (/\S/.test(text)) return text;
  } catch (error) {
    throw isParlorError(error) ? refusal(error.message) : error;
  }
  throw refusal("The file is empty.");
}

/** Refuses a file that cannot be read. */
export async function addFile(actor: Owner, givenName: string, bytes: Buffer): Promise<StoredFile> {
  const { files, fileChunks } = database().tables;
  const name =
    givenName
      .normalize()
      .replace(/\p{Cc}/gu, " ")
      .trim()
      .slice(-MAX_NAME_LENGTH)
      .toWellFormed() || "file";
  textOf(name, bytes);
  const extension = /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? "";
  const mediaType = (Object.hasOwn(mediaTypes, extension) && mediaTypes[extension]) || "text/plain";
  const row = { id: createId(), ...ownerOf(actor), name, size: bytes.length, mediaType, createdAt: new Date() };
  await database().transaction(async (transaction) => {
    await transaction.insert(files).values(row);
    for (let position = 0; position < bytes.length; position += CHUNK_BYTES)
      await transaction
        .insert(fileChunks)
        .values({ fileId: row.id, position, data: bytes.subarray(position, position + CHUNK_BYTES) });
  });
  return toFile(row);
}

export async function listFiles(actor: Owner, { limit, cursor }: PageRequest): Promise<Page<StoredFile>> {
  const { files } = database().tables;
  const rows = await database()
    .query.select()
    .from(files)
    .where(and(ownedBy(actor, files), olderThan(cursor, files.createdAt, files.id)))
    .orderBy(desc(files.createdAt), desc(files.id))
    .limit(limit + 1);
  const { items, nextCursor } = pageOf(rows, limit, ({ createdAt }) => createdAt);
  return { items: items.map(toFile), nextCursor };
}

export async function readFileText(actor: Owner, id: string): Promise<StoredFile & { text: string }> {
  const {
    query,
    tables: { files, fileChunks },
  } = database();
  const [row] = await query
    .select()
    .from(files)
    .where(and(eq(files.id, id), ownedBy(actor, files)));
  const chunks = row
    ? await query.select().from(fileChunks).where(eq(fileChunks.fileId, id)).orderBy(asc(fileChunks.position))
    : [];
  if (!row || chunks.length === 0) throw notFound("file");
  return { ...toFile(row), text: textOf(row.name, Buffer.concat(chunks.map(({ data }) => data))) };
}

export async function deleteFile(actor: Owner, id: string): Promise<void> {
  const { files } = database().tables;
  const deleted = await database()
    .query.delete(files)
    .where(and(eq(files.id, id), ownedBy(actor, files)))
    .returning({ id: files.id });
  if (deleted.length === 0) throw notFound("file");
  await database().scrub();
}
