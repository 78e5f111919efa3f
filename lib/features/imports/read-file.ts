import { hash } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { open, rm } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { formatCount } from "@/lib/base/text/format-count";
import { asConversations } from "./as-conversations";
import { isChatHistory } from "./formats";
import { libraryFileOf } from "./library-file";
import { inGigabytes, MAX_UNPACKED_BYTES, MAX_ZIP_DEPTH, MAX_ZIP_ENTRIES } from "./limits";
import { ResultFilter } from "./set-aside";
import { type Item, splitJson } from "./split-json";

const HISTORY_NAME = /(^|\/)conversations[^/]*\.(json|zip)$/i;
const HISTORY_FIELD =
  /"(chat_messages|messagesTree|exportAt|parlor-conversation|childrenIds|current_node|safeHtmlItem|exportType|schemaHash)"|"mapping":\s*\{[^]*"(author|fragments)"/;
const ATTACHMENT = /^(?!__MACOSX)(?:.*\/)?attachments\/([a-z\d]{27})\/[^/.][^/]*$/s;
const ACTIVITY_PAGE = /^\s*<[^]*<title>My Activity/;
const ACTIVITY_PAGE_NAME = /^Takeout\/[^/]+\/[^/]*Gemini[^/]*\/[^/]+\.html$/;
const START_BYTES = 1000;
const CHUNK_BYTES = 2 ** 19;
const MAX_UNKNOWN_ITEMS = 20;
const JSON_OR_ZIP_NAME = /^(?!(.*\/)?(__MACOSX\/|\._)).*\.(jsonl?|zip)$/is;

/** The path in `scratch` to which a zip's attachment is extracted. */
export const unpackedPath = (scratch: string, fileId: string): string =>
  join(scratch, `attachment-${hash("sha256", fileId)}`);

export const unreadable = (problem: string): ParlorError =>
  new ParlorError("INVALID_FILE_FORMAT", `${problem}. Nothing was imported.`);
const tooLarge = (problem: string): ParlorError =>
  new ParlorError("FILE_TOO_LARGE", `${problem}. Unpack it, and import its conversations files one by one.`);

/** Reads the conversations of a JSON file or a zip, in order. Inner zips are unpacked into `scratch`. */
export class ExportReader {
  private unpackedBytes = 0;
  /** Whether a plain JSON file, or a zip entry named conversations*.json, was read, even one with no conversations. */
  sawHistory = false;
  /** Whether Gemini's activity was there as a web page, which is what Google Takeout gives unless asked for JSON. */
  sawActivityPage = false;

  private readonly results: ResultFilter;

  /**
   * With `maxFileBytes`, a zip's attachments up to that size are also extracted into `scratch`. Without it, large tool
   * results are written there.
   */
  constructor(
    private readonly scratch: string,
    private readonly maxFileBytes?: number,
  ) {
    this.results = new ResultFilter(scratch, maxFileBytes === undefined);
  }

  read(path: string): AsyncGenerator<Item> {
    return asConversations(this.readValues(path));
  }

  private async *readValues(path: string): AsyncGenerator<Item> {
    const file = await open(path);
    const { buffer } = await file.read(Buffer.alloc(START_BYTES), 0, START_BYTES, 0).finally(() => file.close());
    const start = buffer.toString();
    if (start.startsWith("PK")) return yield* this.readZip(path, "The zip", 1);
    this.sawActivityPage = ACTIVITY_PAGE.test(start);
    if (this.sawActivityPage) return;
    this.sawHistory = true;
    try {
      yield* splitJson(createReadStream(path, { highWaterMark: CHUNK_BYTES }), (text) => this.results.read(text));
    } catch (error) {
      throw error instanceof SyntaxError ? unreadable(`The file ${error.message}`) : error;
    }
  }

  private async *readZip(path: string, label: string, depth: number): AsyncGenerator<Item> {
    const damaged = (error: unknown): unknown =>
      isParlorError(error) || (error as NodeJS.ErrnoException).syscall
        ? error
        : unreadable(`${label} is damaged or cut off, so download it again`);
    const zip = await yauzl.openPromise(path).catch((error: unknown) => Promise.reject(damaged(error)));
    try {
      if (zip.entryCount > MAX_ZIP_ENTRIES)
        throw tooLarge(`${label} holds more than ${formatCount(MAX_ZIP_ENTRIES)} files`);
      for await (const entry of zip.eachEntry()) {
        this.sawActivityPage ||= ACTIVITY_PAGE_NAME.test(entry.fileName);
        const fileId = ATTACHMENT.exec(entry.fileName)?.[1];
        if (fileId) await this.unpackAttachment(zip, entry, fileId);
        else if (JSON_OR_ZIP_NAME.test(entry.fileName)) yield* this.readEntry(zip, entry, depth);
      }
    } catch (error) {
      throw damaged(error);
    } finally {
      zip.close();
    }
  }

  private async unpackAttachment(zip: yauzl.ZipFile, entry: yauzl.Entry, fileId: string): Promise<void> {
    if (this.maxFileBytes === undefined || entry.uncompressedSize > this.maxFileBytes) return;
    this.admit(entry);
    await pipeline(readVerified(zip, entry), createWriteStream(unpackedPath(this.scratch, fileId), { mode: 0o600 }));
  }

  private admit(entry: yauzl.Entry): void {
    if (entry.isEncrypted()) throw unreadable("The zip is locked with a password, so unpack it first");
    // The declared size can be trusted, because yauzl fails an entry whose data has another size.
    this.unpackedBytes += entry.uncompressedSize;
    if (this.unpackedBytes > MAX_UNPACKED_BYTES)
      throw tooLarge(`The zip unpacks to more than ${inGigabytes(MAX_UNPACKED_BYTES)}`);
  }

  private async *readEntry(zip: yauzl.ZipFile, entry: yauzl.Entry, depth: number): AsyncGenerator<Item> {
    this.admit(entry);
    const name = entry.fileName.slice(-200);
    const isNamedAsHistory = HISTORY_NAME.test(entry.fileName);
    if (/\.zip$/i.test(name)) return yield* this.readInnerZip(readVerified(zip, entry), name, isNamedAsHistory, depth);
    this.sawHistory ||= isNamedAsHistory;
    yield* readJsonEntry(readVerified(zip, entry), name, isNamedAsHistory, this.results);
  }

  private async *readInnerZip(
    bytes: AsyncIterable<Buffer>,
    name: string,
    isHistory: boolean,
    depth: number,
  ): AsyncGenerator<Item> {
    const path = join(this.scratch, `inner-${depth}.zip`);
    try {
      if (depth >= MAX_ZIP_DEPTH)
        throw unreadable(`Zips are nested more than ${MAX_ZIP_DEPTH} deep, so unpack the outer ones first`);
      await pipeline(bytes, createWriteStream(path, { mode: 0o600 }));
      for await (const item of this.readZip(path, `"${name}" in the zip`, depth + 1)) {
        isHistory = true;
        yield item;
      }
    } catch (error) {
      // An unreadable inner zip with no sign of conversations is probably one of the user's uploads, and is skipped.
      const isUnreadable = isParlorError(error) && error.code === "INVALID_FILE_FORMAT";
      if (isHistory || !isUnreadable) throw error;
    } finally {
      await rm(path, { force: true });
    }
  }
}

/**
 * An export also holds the user's uploads, so a JSON entry counts as chat history only if its name or one of its first
 * items shows that it is. Until then its items are held back.
 */
async function* readJsonEntry(
  bytes: AsyncIterable<Buffer>,
  name: string,
  isHistory: boolean,
  results: ResultFilter,
): AsyncGenerator<Item> {
  const held: Item[] = [];
  let start: string | undefined;
  async function* rememberingStart(): AsyncGenerator<Buffer> {
    for await (const chunk of bytes) {
      start ??= chunk.toString("latin1").replaceAll("\0", "");
      yield chunk;
    }
  }
  try {
    for await (const item of splitJson(rememberingStart(), (text) => results.read(text))) {
      held.push(item);
      isHistory ||=
        item.problem === undefined
          ? isChatHistory(item.value) || libraryFileOf(item.value) !== undefined
          : HISTORY_FIELD.test(item.head);
      if (isHistory) yield* held.splice(0);
      else if (held.length > MAX_UNKNOWN_ITEMS) return;
    }
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    if (isHistory) throw unreadable(`"${name}" in the zip ${error.message}`);
    // Some products write a file for each conversation, and one that is broken must not stop the rest.
    if (HISTORY_FIELD.test(start ?? ""))
      yield { problem: `"${name}" in the zip ${error.message}.`, head: start ?? "", broken: true };
  }
}

async function* readVerified(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncGenerator<Buffer> {
  let sum = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry)) {
    sum = crc32(chunk as Buffer, sum);
    yield chunk as Buffer;
  }
  if (sum !== entry.crc32) throw new Error("The checksum is wrong.");
}
