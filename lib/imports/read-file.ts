import { createReadStream, createWriteStream } from "node:fs";
import { open, rm } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import { isParlorError, ParlorError } from "@/lib/errors/parlor-error";
import { formatOf } from "./formats";
import { inGigabytes, MAX_UNPACKED_BYTES, MAX_ZIP_DEPTH, MAX_ZIP_ENTRIES } from "./limits";
import { type Item, splitJson } from "./split-json";

const HISTORY_NAME = /(^|\/)conversations[^/]*\.(json|zip)$/i;
const WORTH_A_LOOK = /^(?!(.*\/)?(__MACOSX\/|\._)).*\.(jsonl?|zip)$/is;

export const unreadable = (problem: string): ParlorError =>
  new ParlorError("INVALID_FILE_FORMAT", `${problem}. Nothing was imported.`);
const tooLarge = (problem: string): ParlorError =>
  new ParlorError("FILE_TOO_LARGE", `${problem}. Unpack it, and import its conversations files one by one.`);

/** Reads the conversations of a JSON file or a zip, in order. Inner zips are unpacked into `scratch`. */
export class ExportReader {
  private unpacked = 0;
  /** Whether a list was found that is, or is named as, a history, even an empty one. */
  sawHistory = false;

  constructor(private readonly scratch: string) {}

  async *read(path: string): AsyncGenerator<Item> {
    const file = await open(path);
    const { buffer } = await file.read(Buffer.alloc(2), 0, 2, 0).finally(() => file.close());
    if (buffer.toString() === "PK") return yield* this.readZip(path, "The zip", 1);
    this.sawHistory = true;
    try {
      yield* splitJson(createReadStream(path));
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
        throw tooLarge(`${label} holds more than ${MAX_ZIP_ENTRIES.toLocaleString("en")} files`);
      for await (const entry of zip.eachEntry())
        if (WORTH_A_LOOK.test(entry.fileName)) yield* this.readEntry(zip, entry, depth);
    } catch (error) {
      throw damaged(error);
    } finally {
      zip.close();
    }
  }

  /** An export also holds the user's own uploads, so a file that is not known to be history may be anything. */
  private async *readEntry(zip: yauzl.ZipFile, entry: yauzl.Entry, depth: number): AsyncGenerator<Item> {
    const [label, isZip] = [`"${entry.fileName.slice(-200)}" in the zip`, /\.zip$/i.test(entry.fileName)];
    if (entry.isEncrypted()) throw unreadable("The zip is locked with a password, so unpack it first");
    // The zip library holds an entry to the size that it declares.
    if ((this.unpacked += entry.uncompressedSize) > MAX_UNPACKED_BYTES)
      throw tooLarge(`The zip unpacks to more than ${inGigabytes(MAX_UNPACKED_BYTES)}`);
    let isHistory = HISTORY_NAME.test(entry.fileName);
    this.sawHistory ||= isHistory && !isZip;
    const inner = join(this.scratch, `inner-${depth}.zip`);
    try {
      if (isZip && depth >= MAX_ZIP_DEPTH)
        throw unreadable(`Zips are nested more than ${MAX_ZIP_DEPTH} deep, so unpack the outer ones first`);
      if (isZip) await pipeline(checked(zip, entry), createWriteStream(inner, { mode: 0o600 }));
      for await (const item of isZip ? this.readZip(inner, label, depth + 1) : splitJson(checked(zip, entry))) {
        if (
          !(isHistory ||=
            item.problem !== undefined
              ? /"(mapping|chat_messages|format)"/.test(item.head)
              : formatOf(item.value) !== undefined)
        )
          return;
        yield item;
      }
    } catch (error) {
      const isBroken = error instanceof SyntaxError || (isParlorError(error) && error.code === "INVALID_FILE_FORMAT");
      if (isHistory || !isBroken) throw error instanceof SyntaxError ? unreadable(`${label} ${error.message}`) : error;
    } finally {
      if (isZip) await rm(inner, { force: true });
    }
  }
}

async function* checked(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncGenerator<Buffer> {
  let sum = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry)) {
    sum = crc32(chunk as Buffer, sum);
    yield chunk as Buffer;
  }
  if (sum !== entry.crc32) throw new Error("The checksum is wrong.");
}
