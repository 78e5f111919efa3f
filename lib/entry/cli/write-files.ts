import { mkdir, utimes, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { ExportedFile } from "@/lib/features/exports/exported-file";

function unwritable(folder: string, error: NodeJS.ErrnoException): never {
  // The bytes come from the database, whose errors pass through here too.
  if (!error.syscall) throw error;
  throw new ParlorError("INVALID_PARAMETER", `The folder ${folder} cannot be written to (${error.code}).`);
}

export async function createFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 }).catch((error: NodeJS.ErrnoException) =>
    unwritable(folder, error),
  );
}

export async function writeFiles(folder: string, files: AsyncIterable<ExportedFile>): Promise<void> {
  for await (const { name, body, modifiedAt } of files) {
    const path = join(folder, name);
    await mkdir(dirname(path), { recursive: true })
      .then(() => writeFile(path, body))
      .then(() => utimes(path, modifiedAt, modifiedAt))
      .catch((error: NodeJS.ErrnoException) => unwritable(folder, error));
  }
}
