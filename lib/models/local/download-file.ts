import { createHash } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm, stat, statfs } from "node:fs/promises";
import { basename, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { awakeTimer } from "@/lib/base/process/awake-timer";
import { byteSize } from "@/lib/base/text/byte-size";
import { askHub, filePath, offline } from "./hub";
import type { HubFile } from "./hub-file";

type Progress = (stage: "downloading" | "checking", bytes: number) => void;

const SILENCE_MS = 60_000;
const RETRY_DELAYS_MS = [500, 2000, 5000];
const CHUNK_BYTES = 1024 * 1024;
// Disk space to leave free, for the engine's installation and for the database.
const SPARE_BYTES = 300e6;

export const wholePath = (folder: string, { path }: HubFile): string => join(folder, basename(path));
/** Named by its hash, so that the start of one version of a file is never joined to the end of another. */
const partialPath = (folder: string, { hash }: HubFile): string => join(folder, `${hash}.part`);

const sizeOf = (path: string): Promise<number> =>
  stat(path).then(
    ({ size }) => size,
    () => 0,
  );

/** How much of these files is there already. */
export async function bytesPresent(folder: string, files: HubFile[]): Promise<number> {
  const paths = files.flatMap((file) => [wholePath(folder, file), partialPath(folder, file)]);
  return (await Promise.all(paths.map(sizeOf))).reduce((sum, size) => sum + size, 0);
}

export function outOfSpace(problem: string): ParlorError {
  const message = `There is not enough space on the disk: ${problem}. Free some and try again, or pick a smaller model.`;
  return new ParlorError("STORAGE_UNAVAILABLE", message, { cause: "no-space" });
}

export async function requireSpace(folder: string, bytes: number): Promise<void> {
  const { bavail, bsize } = await statfs(folder);
  const needed = bytes + SPARE_BYTES;
  if (bavail * bsize < needed)
    throw outOfSpace(`${byteSize(needed)} are needed, and ${byteSize(bavail * bsize)} are free`);
}

/** Requests the missing bytes once, and appends whatever arrives to `target`. */
async function fetchRest(file: HubFile, target: string, onProgress: Progress, outer: AbortSignal): Promise<void> {
  const silence = new AbortController();
  const timer = awakeTimer(SILENCE_MS, () => silence.abort(offline(`silent for ${SILENCE_MS / 1000} s`)));
  const signal = AbortSignal.any([outer, silence.signal]);
  try {
    const present = await sizeOf(target);
    const response = await askHub({
      path: filePath(file),
      repository: file.repository,
      what: `file ${file.path} in ${file.repository}`,
      headers: present > 0 ? { range: `bytes=${present}-` } : undefined,
      signal,
    });
    // A mirror may ignore the range, and send the whole file.
    const resumes = response.statusCode === 206;
    let size = resumes ? present : 0;
    async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const chunk of chunks) {
        timer.refresh();
        size += chunk.length;
        onProgress("downloading", size);
        yield chunk;
        // Stop reading a file that is too long. The hash check will then reject it.
        if (size > file.bytes) return;
      }
    }
    await pipeline(response, counted, createWriteStream(target, { flags: resumes ? "a" : "w" }), { signal });
    if (size < file.bytes) throw offline("the download broke off");
  } catch (error) {
    signal.throwIfAborted();
    const { syscall, path, code } = error as NodeJS.ErrnoException;
    const isOfDisk = path !== undefined || syscall === "write";
    throw isParlorError(error) || isOfDisk ? error : offline(`the download broke off: ${code}`);
  } finally {
    timer.clear();
  }
}

async function hasHash(file: HubFile, path: string, onProgress: Progress, signal: AbortSignal): Promise<boolean> {
  const digest = file.hash.length === 40 ? createHash("sha1").update(`blob ${file.bytes}\0`) : createHash("sha256");
  let size = 0;
  for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES, signal }) as AsyncIterable<Buffer>) {
    digest.update(chunk);
    size += chunk.length;
    onProgress("checking", size);
  }
  return digest.digest("hex") === file.hash;
}

/** Resumes any partial download. The file gets its final name only after its hash has been verified. */
export async function downloadFile(
  folder: string,
  file: HubFile,
  onProgress: Progress,
  signal: AbortSignal,
): Promise<void> {
  if ((await sizeOf(wholePath(folder, file))) === file.bytes) return;
  const partial = partialPath(folder, file);
  let furthest = await sizeOf(partial);
  for (let failures = 0; (await sizeOf(partial)) < file.bytes;) {
    try {
      await fetchRest(file, partial, onProgress, signal);
    } catch (error) {
      const size = await sizeOf(partial);
      if (size > furthest) failures = 0;
      furthest = Math.max(furthest, size);
      const delay = RETRY_DELAYS_MS[failures++];
      if (delay === undefined || !isParlorError(error) || !error.details?.retryable) throw error;
      await sleep(delay, undefined, { signal });
    }
  }
  if (await hasHash(file, partial, onProgress, signal)) return rename(partial, wholePath(folder, file));
  await rm(partial);
  throw new ParlorError(
    "MODEL_UNAVAILABLE",
    `${basename(file.path)} arrived damaged: its hash is not the published one, so it was deleted. Try again.`,
    { cause: "bad-hash" },
  );
}
