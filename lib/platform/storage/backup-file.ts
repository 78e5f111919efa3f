import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { appendFile, open } from "node:fs/promises";
import { ParlorError } from "@/lib/base/errors/parlor-error";

/**
 * A backup's metadata. The backup file holds, in order: a SQLite database, this manifest as JSON, the JSON's length in
 * 8 digits, a SHA-256 of everything so far, and `MARK`.
 */
export interface Manifest {
  format: 1;
  /** The version of Parlor that wrote the backup. */
  version: string;
  createdAt: string;
  /** The installation's secret, only if Parlor generated it. */
  secret?: string;
  /** Whether the database's content is encrypted at rest. */
  encrypted: boolean;
}

const MARK = "PARLOR-BACKUP";
const LENGTH_DIGITS = 8;
const HASH_DIGITS = 64;

async function hashOf(path: string, length = Infinity): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path, { end: length - 1 })) hash.update(chunk as Buffer);
  return hash.digest("hex");
}

export async function appendManifest(path: string, manifest: Manifest): Promise<void> {
  const json = JSON.stringify(manifest);
  await appendFile(path, json + String(Buffer.byteLength(json)).padStart(LENGTH_DIGITS, "0"));
  await appendFile(path, (await hashOf(path)) + MARK, { flush: true });
}

/** Refuses a file that is not a whole backup. The database is its first `databaseBytes`. */
export async function checkBackup(path: string): Promise<Manifest & { databaseBytes: number }> {
  const refuse = (problem: string): ParlorError =>
    new ParlorError("INVALID_FILE_FORMAT", `${path} ${problem}, so nothing was restored.`);
  const file = await open(path).catch(({ code }: NodeJS.ErrnoException) =>
    Promise.reject(refuse(`cannot be read (${code})`)),
  );
  try {
    const stats = await file.stat();
    let end = stats.isFile() ? stats.size : 0;
    async function takeFromEnd(length: number): Promise<string> {
      end -= length;
      if (end < 0) return "";
      const { buffer } = await file.read(Buffer.alloc(length), 0, length, end);
      return buffer.toString();
    }
    const mark = await takeFromEnd(MARK.length);
    if (mark !== MARK) throw refuse('is not a file of "parlor backup", or is cut short');
    const checksum = await takeFromEnd(HASH_DIGITS);
    if (checksum !== (await hashOf(path, Math.max(1, end)))) throw refuse("is damaged: its checksum does not match");
    const manifestBytes = Number(await takeFromEnd(LENGTH_DIGITS));
    const manifest = JSON.parse(await takeFromEnd(manifestBytes)) as Manifest;
    if (manifest.format !== 1) throw refuse("is from a newer Parlor");
    return { ...manifest, databaseBytes: end };
  } finally {
    await file.close();
  }
}
