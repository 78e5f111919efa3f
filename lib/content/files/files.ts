import { setImmediate as nextTurn } from "node:timers/promises";
import { and, asc, between, desc, eq, exists, inArray, or } from "drizzle-orm";
import { PASSAGES_PER_FILE } from "@/db/passage-index";
import type { Tables } from "@/db/schema";
import type { FileDetails, FileKind, Passage, Recognition, TableFacts } from "@/lib/base/domain/file";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Encoding } from "@/lib/base/text/encodings";
import { stemOf, tableName } from "@/lib/content/typed-tables/table-names";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { olderThan, type Page, pageOf, type PageRequest } from "@/lib/platform/storage/page";
import { bytesOfSlices, cutSlices } from "./slices";

export type FileRow = Tables["files"]["$inferSelect"];
/** Which bytes of a file: the upload itself, or the scaled copy of an image. */
export type Form = Tables["fileChunks"]["$inferSelect"]["form"];

/** An uploaded file, as the API and the page see it. */
export interface StoredFile extends Omit<
  FileDetails,
  "scaled" | "sliced" | "title" | "tables" | "recognition" | "isRecognized" | "isEncodingChosen"
> {
  id: string;
  name: string;
  /** In bytes. */
  size: number;
  kind: FileKind;
  mediaType: string;
  /** The estimated token count of the file's text. */
  tokens: number;
  recognition?: Omit<Recognition, "jobId">;
  tables?: (TableFacts & { name: string })[];
  createdAt: string;
}

export const CHUNK_BYTES = 256 * 1024;
const CHUNKS_AT_ONCE = 8;
const PASSAGES_AT_ONCE = 1000;

export function toFile({ id, name, size, kind, mediaType, tokens, details, createdAt }: FileRow): StoredFile {
  const {
    scaled: _scaled,
    sliced: _sliced,
    isRecognized: _isRecognized,
    isEncodingChosen: _isChosen,
    ...shown
  } = details;
  const { tables: facts, recognition: progress, ...about } = shown;
  const recognition = progress && {
    status: progress.status,
    done: progress.done,
    total: progress.total,
    problem: progress.problem,
  };
  const tables = facts?.map((table, index) => ({ name: tableName(stemOf(name), index, table.sheet), ...table }));
  return { id, name, size, kind, mediaType, tokens, tables, recognition, ...about, createdAt: createdAt.toISOString() };
}

export const chosenEncodingOf = ({ details }: Pick<FileRow, "details">): Encoding | undefined =>
  details.isEncodingChosen ? (details.encoding as Encoding) : undefined;

export const passageId = ({ number }: Pick<FileRow, "number">, position: number): number =>
  number * PASSAGES_PER_FILE + position;

/** Finds files by id, among the actor's own and those in the workspace's shared collections. */
export async function findFiles(actor: Owner, ids: string[]): Promise<Map<string, FileRow>> {
  const { files, collections, collectionFiles: links } = database().tables;
  const sharing = database()
    .query.select({ id: links.fileId })
    .from(links)
    .innerJoin(collections, eq(collections.id, links.collectionId))
    .where(
      and(eq(links.fileId, files.id), eq(collections.shared, true), eq(collections.workspaceId, actor.workspaceId)),
    );
  const found = new Map<string, FileRow>();
  for (const batch of inBatches([...new Set(ids)])) {
    const chosen = and(inArray(files.id, batch), or(ownedBy(actor, files), exists(sharing)), eq(files.whole, true));
    for (const row of await database().query.select().from(files).where(chosen)) found.set(row.id, row);
  }
  return found;
}

/** Returns the files in the order of `ids`, without duplicates. Throws NOT_FOUND if any is missing. */
export async function requireFiles(actor: Owner, ids: string[]): Promise<FileRow[]> {
  const found = await findFiles(actor, ids);
  if (ids.some((id) => !found.has(id))) throw notFound("file");
  return [...new Set(ids)].map((id) => found.get(id) as FileRow);
}

export const requireFile = async (actor: Owner, id: string): Promise<FileRow> =>
  (await requireFiles(actor, [id]))[0] as FileRow;

export async function listFiles(actor: Owner, { limit, cursor }: PageRequest): Promise<Page<StoredFile>> {
  const { files } = database().tables;
  const rows = await database()
    .query.select()
    .from(files)
    .where(and(ownedBy(actor, files), eq(files.whole, true), olderThan(cursor, files.createdAt, files.id)))
    .orderBy(desc(files.createdAt), desc(files.id))
    .limit(limit + 1);
  const { items, nextCursor } = pageOf(rows, limit, ({ createdAt }) => createdAt);
  return { items: items.map(toFile), nextCursor };
}

export const readChunks = ({ id, size, details }: FileRow, form: Form = "original"): AsyncGenerator<Buffer> =>
  chunksBetween(id, form, 0, form === "scaled" ? (details.scaled?.size ?? 0) : size);

/** `position` is that of a chunk. The last chunk may go past `end`. */
async function* chunksBetween(id: string, form: Form, position: number, end: number): AsyncGenerator<Buffer> {
  const { fileChunks: chunks } = database().tables;
  while (position < end) {
    const rows = await database()
      .query.select({ data: chunks.data })
      .from(chunks)
      .where(
        and(
          eq(chunks.fileId, id),
          eq(chunks.form, form),
          between(chunks.position, position, Math.min(end, position + CHUNKS_AT_ONCE * CHUNK_BYTES) - 1),
        ),
      )
      .orderBy(asc(chunks.position));
    const data = Buffer.concat(rows.map((row) => row.data));
    if (data.length < Math.min(end - position, CHUNKS_AT_ONCE * CHUNK_BYTES)) throw notFound("file");
    position += data.length;
    yield data;
    await nextTurn();
  }
}

export const readBytes = async (file: FileRow, form?: Form): Promise<Buffer> =>
  Buffer.concat(await Array.fromAsync(readChunks(file, form)));

async function readSlices({ id, size, details }: FileRow, from: number, to: number): Promise<Passage[]> {
  const [start, end] = bytesOfSlices(from, to, size);
  const first = start - (start % CHUNK_BYTES);
  const chunks = Buffer.concat(await Array.fromAsync(chunksBetween(id, "original", first, end)));
  const texts = cutSlices(chunks.subarray(start - first, end - first), from, to, size);
  return texts.map((text, index) => (from + index > 0 ? { text, ...details.sliced } : { text }));
}

async function readStored(file: FileRow, from: number, to: number): Promise<Passage[]> {
  const { query, tables } = database();
  const { passages } = tables;
  const rows = await query
    .select({ body: passages.body })
    .from(passages)
    .where(between(passages.id, passageId(file, from), passageId(file, to - 1)))
    .orderBy(asc(passages.id));
  return rows.map(({ body }) => body);
}

/** The passages from one position up to, but not including, another. */
export async function readPassages(file: FileRow, from = 0, to = file.passages): Promise<Passage[]> {
  const read = file.details.sliced ? readSlices : readStored;
  const end = Math.min(to, file.passages);
  const found: Passage[] = [];
  for (let start = from; start < end; start += PASSAGES_AT_ONCE) {
    if (start > from) await nextTurn();
    found.push(...(await read(file, start, Math.min(end, start + PASSAGES_AT_ONCE))));
  }
  if (found.length < end - from) throw notFound("file");
  return found;
}

export const textOf = (passages: Passage[]): string => passages.map(({ text }) => text).join("");

export function requireText({ name, kind, passages }: FileRow): void {
  if (passages === 0)
    throw new ParlorError("INVALID_PARAMETER", `${name} is ${kind === "image" ? "an image" : kind}, and has no text.`);
}
