import { setImmediate as nextTurn } from "node:timers/promises";
import { and, asc, between, eq } from "drizzle-orm";
import { notFound } from "@/lib/base/errors/parlor-error";
import {
  type BlobReference,
  holdsReferences,
  readReference,
  REFERENCE_IN_JSON,
} from "@/lib/base/message/blob-reference";
import type { ToolResultPart } from "@/lib/base/message/part";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { BLOB_CHUNK_BYTES } from "./store-blobs";

const CHUNKS_AT_ONCE = 4;

async function isReadable(owner: Owner, id: string): Promise<boolean> {
  const { query, tables } = database();
  const { blobs } = tables;
  const chosen = and(eq(blobs.id, id), ownedBy(owner, blobs), eq(blobs.whole, true));
  return (await query.select({ id: blobs.id }).from(blobs).where(chosen)).length > 0;
}

async function* readChunks({ id, bytes }: BlobReference): AsyncGenerator<Buffer> {
  const { query, tables } = database();
  const { blobChunks: chunks } = tables;
  for (let position = 0; position < bytes;) {
    const rows = await query
      .select({ data: chunks.data })
      .from(chunks)
      .where(
        and(
          eq(chunks.blobId, id),
          between(chunks.position, position, position + CHUNKS_AT_ONCE * BLOB_CHUNK_BYTES - 1),
        ),
      )
      .orderBy(asc(chunks.position));
    const data = Buffer.concat(rows.map((row) => row.data));
    if (data.length < Math.min(bytes - position, CHUNKS_AT_ONCE * BLOB_CHUNK_BYTES)) throw notFound("tool result");
    position += data.length;
    yield data;
  }
}

/** The JSON of a blob, in pieces. Throws NOT_FOUND unless the blob is the owner's. */
export async function openBlob(owner: Owner, reference: BlobReference): Promise<AsyncGenerator<Buffer>> {
  if (!(await isReadable(owner, reference.id))) throw notFound("tool result");
  return readChunks(reference);
}

/** The value that a reference stands for. Anything else is returned as it is, even a text that looks like a reference. */
export async function resolveBlob<Value>(owner: Owner, value: Value): Promise<Value> {
  const reference = readReference(value);
  if (!reference || !(await isReadable(owner, reference.id))) return value;
  return JSON.parse(Buffer.concat(await Array.fromAsync(readChunks(reference))).toString()) as Value;
}

/** A tool's outcome as the tool gave it. */
export async function resolveOutcome(owner: Owner, outcome: ToolResultPart): Promise<ToolResultPart> {
  const images: ToolResultPart["images"] = [];
  for (const image of outcome.images ?? []) images.push({ ...image, data: await resolveBlob(owner, image.data) });
  return { ...outcome, result: await resolveBlob(owner, outcome.result), ...(outcome.images && { images }) };
}

/**
 * Turns texts that hold JSON into bytes, with each reference replaced by its blob. No blob is parsed or held whole, and
 * the event loop turns between pieces.
 */
export async function* expandBlobs(
  owner: Owner,
  texts: Iterable<string> | AsyncIterable<string>,
): AsyncGenerator<Buffer> {
  for await (const text of joinedUp(texts)) {
    let start = 0;
    for (const { 0: match, 1: id = "", 2: bytes, index } of holdsReferences(text)
      ? text.matchAll(REFERENCE_IN_JSON)
      : []) {
      if (!(await isReadable(owner, id))) continue;
      yield Buffer.from(text.slice(start, index));
      yield* readChunks({ id, bytes: Number(bytes) });
      start = index + match.length;
    }
    yield Buffer.from(text.slice(start));
  }
}

/** Joins short texts to a size that is worth a write. */
async function* joinedUp(texts: Iterable<string> | AsyncIterable<string>): AsyncGenerator<string> {
  let held = "";
  for await (const text of texts) {
    held += text;
    if (held.length < BLOB_CHUNK_BYTES / 4) continue;
    yield held;
    held = "";
    await nextTurn();
  }
  if (held) yield held;
}
