import { eq } from "drizzle-orm";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { createId } from "@/lib/base/create-id";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Encoding } from "@/lib/base/text/encodings";
import type { TableFormat } from "@/lib/content/typed-tables/table-job";
import { stemOf } from "@/lib/content/typed-tables/table-names";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { readTables, type TableDetails, tableFormatOf } from "./file-tables";
import { CHUNK_BYTES, type FileRow, type Form } from "./files";
import { type ParsedFile, readerSlot } from "./parsers/reading";
import { rechunked, sizeOf } from "./pieces";
import { readLargeCsv } from "./read-large-csv";
import { withNextStep } from "./recognition";
import { destroyFile } from "./remove-files";
import { newFileNumber, storePassages } from "./replace-text";
import { SLICE_BYTES } from "./slices";

const MAX_NAME_LENGTH = 255;

export function cleanName(given: string): string {
  const name = given.normalize().replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, " ");
  return name.trim().slice(-MAX_NAME_LENGTH).toWellFormed() || "file";
}

/** Reads a file, if it is of a kind that the admin allows. */
export async function readAllowed(
  name: string,
  bytes: Buffer[],
  signal?: AbortSignal,
  encoding?: Encoding,
): Promise<ParsedFile> {
  try {
    const { fileKinds } = await readDefaults();
    const large = encoding ? undefined : await readLargeCsv(name, bytes, signal);
    const reading = large ?? (await readerSlot.get()(name, bytes, signal, { encoding, kinds: fileKinds }));
    if (!fileKinds || fileKinds.includes(reading.kind)) return reading;
    const allowed = fileKinds.length > 0 ? `only these: ${fileKinds.join(", ")}` : "no files";
    throw new ParlorError(
      "INVALID_FILE_FORMAT",
      `This file's kind is ${reading.kind}, and an admin allows ${allowed}.`,
      { cause: "not-allowed" },
    );
  } catch (error) {
    throw isParlorError(error) ? new ParlorError(error.code, `${name}: ${error.message}`, error.details) : error;
  }
}

/** Parses a file and stores it. Throws INVALID_FILE_FORMAT, with a `cause`, if the file cannot be read. */
export async function addFile(
  actor: Owner,
  givenName: string,
  bytes: Buffer[],
  signal?: AbortSignal,
  encoding?: Encoding,
): Promise<FileRow> {
  const name = cleanName(givenName);
  const id = createId();
  const handedOver = Promise.withResolvers<void>();
  const ending = new AbortController();
  function readAs(format: TableFormat): Promise<TableDetails> {
    function* pieces(): Generator<Buffer> {
      yield* bytes;
      handedOver.resolve();
    }
    const source = { fileId: id, stem: stemOf(name), format, size: sizeOf(bytes), encoding, pieces };
    const reading = readTables(actor, source, AbortSignal.any([ending.signal, ...(signal ? [signal] : [])]));
    // Nobody awaits it if the file is refused.
    reading.then(
      () => handedOver.resolve(),
      () => handedOver.resolve(),
    );
    return reading;
  }
  try {
    // The tables take longest, so they get their bytes first, and are read while the text is parsed and stored.
    const promised = tableFormatOf(name);
    const early = promised && readAs(promised);
    if (early) await handedOver.promise;
    const parsed = await readAllowed(name, bytes, signal, encoding);
    const format = tableFormatOf(name, parsed.kind);
    const tables = format && (format === promised ? early : readAs(format));
    return await storeFile(actor, name, bytes, { ...parsed, id, tables }, signal);
  } finally {
    ending.abort();
  }
}

type NewFile = ParsedFile & { id?: string; tables?: Promise<TableDetails> };

/** Stores a file that has been parsed, whatever kinds the admin lets users upload. */
export async function storeFile(
  actor: Owner,
  name: string,
  bytes: Buffer[],
  { passages, scaled, id = createId(), tables: readingTables, ...about }: NewFile,
  signal?: AbortSignal,
): Promise<FileRow> {
  const { query, tables } = database();
  const size = sizeOf(bytes);
  const fields = {
    id,
    ...ownerOf(actor),
    ...about,
    name,
    size,
    passages: about.details.sliced ? Math.ceil(size / SLICE_BYTES) : passages.length,
    indexed: 0,
    embedded: 0,
  };
  let file: FileRow | undefined;
  // `number` is random and unique, so draw another if it is taken.
  while (!file) {
    const row = { ...fields, number: newFileNumber(), whole: false, createdAt: new Date() };
    [file] = await query.insert(tables.files).values(row).onConflictDoNothing().returning();
  }
  const stored = file;
  const fileId = file.id;
  try {
    const forms: [Form, Uint8Array[]][] = [
      ["original", bytes],
      ["scaled", scaled ? [scaled] : []],
    ];
    for (const [form, pieces] of forms) {
      let position = 0;
      for (const data of rechunked(pieces, CHUNK_BYTES)) {
        await query.insert(tables.fileChunks).values({ fileId, form, position, data });
        position += data.length;
        signal?.throwIfAborted();
      }
    }
    await storePassages(stored, passages, signal);
    const read = { ...about.details, ...(await readingTables) };
    return await database().transaction(async (transaction) => {
      const finished = { whole: true, details: await withNextStep(stored, read, transaction) };
      await transaction.update(tables.files).set(finished).where(eq(tables.files.id, fileId));
      return { ...stored, ...finished };
    });
  } catch (error) {
    await destroyFile(stored).catch(() => undefined);
    throw error;
  }
}
