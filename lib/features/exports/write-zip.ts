import { promisify } from "node:util";
import { constants, crc32, deflateRaw, deflateRawSync } from "node:zlib";

interface ZipEntry {
  name: string;
  body: string | Buffer | AsyncIterable<Buffer>;
  modifiedAt: Date;
}

const VERSION = 45;
const UTF8_NAMES = 0x800;
const DEFLATE = 8;
const MAX_16 = 0xffff;
const MAX_32 = 0xffffffff;

// The signatures that begin each kind of record.
const LOCAL_HEADER = 0x04034b50;
const CENTRAL_HEADER = 0x02014b50;
const ZIP64_END_OF_DIRECTORY = 0x06064b50;
const ZIP64_END_LOCATOR = 0x07064b50;
const END_OF_DIRECTORY = 0x06054b50;

/** Compressing more than this would block the event loop, so a larger file is compressed on the thread pool. */
const LARGE_BYTES = 256 * 1024;
const LEVEL = { level: 3, memLevel: 6 };

type Field = [bytes: 2 | 4 | 8, value: number];

function pack(...fields: Field[]): Buffer {
  const buffer = Buffer.allocUnsafe(fields.reduce((sum, [bytes]) => sum + bytes, 0));
  fields.reduce(
    (offset, [bytes, value]) =>
      bytes === 8 ? buffer.writeBigUInt64LE(BigInt(value), offset) : buffer.writeUIntLE(value, offset, bytes),
    0,
  );
  return buffer;
}

function dosTime(time: Date): Field[] {
  const year = Math.min(127, Math.max(0, time.getUTCFullYear() - 1980));
  return [
    [2, (time.getUTCHours() << 11) | (time.getUTCMinutes() << 5) | (time.getUTCSeconds() >> 1)],
    [2, (year << 9) | ((time.getUTCMonth() + 1) << 5) | time.getUTCDate()],
  ];
}

/** Holds only the compressed bytes of a large file. A zip states their size before them. */
async function compress(
  body: ZipEntry["body"],
): Promise<{ packed: Buffer[]; packedSize: number; size: number; checksum: number }> {
  const packed: Buffer[] = [];
  let held: Buffer[] = [];
  let size = 0;
  let checksum = 0;
  let heldSize = 0;
  for await (const piece of typeof body === "string" || Buffer.isBuffer(body) ? [Buffer.from(body)] : body) {
    held.push(piece);
    heldSize += piece.length;
    size += piece.length;
    checksum = piece.length > 0 ? crc32(piece, checksum) : checksum;
    if (heldSize < LARGE_BYTES) continue;
    // Deflate's blocks can be joined, as long as only the last one is marked as final.
    packed.push(await promisify(deflateRaw)(Buffer.concat(held), { ...LEVEL, finishFlush: constants.Z_SYNC_FLUSH }));
    held = [];
    heldSize = 0;
  }
  packed.push(deflateRawSync(Buffer.concat(held), LEVEL));
  return { packed, packedSize: packed.reduce((sum, { length }) => sum + length, 0), size, checksum };
}

/**
 * Streams a zip with backpressure, using Zip64 past 65,535 files or 4 GB. Written by hand so that only each file's
 * central directory record stays in memory: a long history has 100,000 files.
 */
export async function* writeZip(files: AsyncIterable<ZipEntry> | Iterable<ZipEntry>): AsyncGenerator<Buffer> {
  // The records are latin1 strings, because each small Buffer would keep a whole slab of Node's buffer pool alive.
  const directory: string[] = [];
  let offset = 0;
  for await (const file of files) {
    const name = Buffer.from(file.name);
    const { packed, packedSize, size, checksum } = await compress(file.body);
    const shared: Field[] = [
      [2, VERSION],
      [2, UTF8_NAMES],
      [2, DEFLATE],
      ...dosTime(file.modifiedAt),
      [4, checksum],
      [4, packedSize],
      [4, size],
      [2, name.length],
    ];
    const extra = offset >= MAX_32 ? pack([2, 1], [2, 8], [8, offset]) : pack();
    const madeOnUnix: Field = [2, 0x300 | VERSION];
    const plainFile: Field = [4, 0o100644 * 0x10000];
    const headerOffset: Field = [4, Math.min(offset, MAX_32)];
    const record = pack(
      [4, CENTRAL_HEADER],
      madeOnUnix,
      ...shared,
      [2, extra.length],
      [2, 0],
      [2, 0],
      [2, 0],
      plainFile,
      headerOffset,
    );
    directory.push(Buffer.concat([record, name, extra]).toString("latin1"));
    const header = Buffer.concat([pack([4, LOCAL_HEADER], ...shared, [2, 0]), name]);
    offset += header.length + packedSize;
    yield Buffer.concat([header, ...packed.slice(0, 1)]);
    yield* packed.slice(1);
  }

  const count = directory.length;
  const size = directory.reduce((sum, record) => sum + record.length, 0);
  while (directory.length > 0) yield Buffer.from(directory.splice(0, 1000).join(""), "latin1");
  if (count >= MAX_16 || offset >= MAX_32) {
    yield pack(
      [4, ZIP64_END_OF_DIRECTORY],
      [8, 44],
      [2, VERSION],
      [2, VERSION],
      [4, 0],
      [4, 0],
      [8, count],
      [8, count],
      [8, size],
      [8, offset],
    );
    yield pack([4, ZIP64_END_LOCATOR], [4, 0], [8, offset + size], [4, 1]);
  }
  yield pack(
    [4, END_OF_DIRECTORY],
    [2, 0],
    [2, 0],
    [2, Math.min(count, MAX_16)],
    [2, Math.min(count, MAX_16)],
    [4, size],
    [4, Math.min(offset, MAX_32)],
    [2, 0],
  );
}
