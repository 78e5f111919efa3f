import { createWriteStream } from "node:fs";
import { mkdir, mkdtemp, readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { sweep } from "@/lib/base/process/sweep";
import { inGigabytes, MAX_FILE_BYTES } from "./limits";

const LEFTOVER_MS = 12 * 3_600_000;

// Not the system's temporary folder, which is often in memory.
export const scratchRoot = (): string => join(settings().dataDir, "scratch");

/** Runs `work` with a private temporary folder, which is removed afterwards. */
export async function withScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  await mkdir(scratchRoot(), { recursive: true, mode: 0o700 });
  const folder = await mkdtemp(join(scratchRoot(), "import-"));
  return work(folder).finally(() => rm(folder, { recursive: true, force: true }));
}

/** Removes the scratch folders left by processes that died during an import. */
export async function purgeScratch(): Promise<void> {
  await sweep(await readdir(scratchRoot()).catch(() => []), async (name) => {
    const folder = join(scratchRoot(), name);
    // An import that ends meanwhile removes its own folder.
    const found = await stat(folder).catch(() => undefined);
    if (found && Date.now() - found.mtimeMs > LEFTOVER_MS) await rm(folder, { recursive: true, force: true });
  });
}

export function requireImportable(bytes: number): void {
  if (bytes > MAX_FILE_BYTES)
    throw new ParlorError(
      "FILE_TOO_LARGE",
      `The file is over the limit of ${inGigabytes(MAX_FILE_BYTES)}. Unpack it, and import its conversations files one by one.`,
    );
}

/**
 * Saves an upload to disk and returns its path. It cannot be streamed: a zip's directory is at its end, and an import
 * reads the file twice.
 */
export async function receiveUpload({ body }: Request, folder: string): Promise<string> {
  const path = join(folder, "upload");
  async function* limited(): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
      size += chunk.byteLength;
      requireImportable(size);
      yield chunk;
    }
  }
  await pipeline(limited, createWriteStream(path, { mode: 0o600 })).catch((error: NodeJS.ErrnoException) => {
    throw error.code === "ENOSPC"
      ? new ParlorError(
          "STORAGE_UNAVAILABLE",
          "The server's disk has no room for this file. Free some space, then try again.",
        )
      : error;
  });
  return path;
}
