import { stat } from "node:fs/promises";
import { recordEvent } from "@/lib/access/audit/audit";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { openBus } from "@/lib/entry/boot/open-bus";
import { exportHistory } from "@/lib/features/exports/exports";
import { importHistory } from "@/lib/features/imports/import-history";
import { requireImportable } from "@/lib/features/imports/scratch";
import { database } from "@/lib/platform/storage/database";
import { actorFor } from "./actor-for";
import { type Invocation, print, progressReporter, report } from "./command";
import { createFolder, writeFiles } from "./write-files";

// A server waiting for SQLite's write lock retries with growing delays, and would miss shorter gaps between writes.
const SQLITE_PAUSE_MS = 25;

export async function importFile({ operand: path, user }: Invocation): Promise<void> {
  const file = await stat(path).catch(() => undefined);
  if (!file?.isFile())
    throw new ParlorError(
      "NOT_FOUND",
      file ? `${path} is not a file; name an export's zip or JSON file.` : `There is no file ${path}.`,
    );
  requireImportable(file.size);
  const actor = await actorFor(user);
  const bus = await openBus();
  const reportProgress = progressReporter();
  // Ctrl+C ends the import between two writes, so that its scratch folder is removed.
  const interrupted = new AbortController();
  process.once("SIGINT", () =>
    interrupted.abort(new ParlorError("CONFLICT", "The import was stopped; running it again goes on from here.")),
  );
  const { imported, skipped, blank, failed } = await importHistory(actor, path, {
    signal: interrupted.signal,
    pauseMs: database().engine === "sqlite" ? SQLITE_PAUSE_MS : undefined,
    onProgress: ({ done, total }) =>
      reportProgress(
        total === null ? `Checking the file: ${done} conversations` : `Importing: ${done} of ${total}`,
        done === total,
      ),
  }).finally(bus.close);
  for (const { title, reason } of failed) report(`${JSON.stringify(title)} failed: ${reason}`);
  print(`Imported ${imported}, skipped ${skipped} (${blank} blank), failed ${failed.length}.`);
  if (failed.length > 0)
    throw new ParlorError("INVALID_FILE_FORMAT", "Some conversations could not be read; the lines above name them.");
}

export async function exportToFolder({ operand: folder, user }: Invocation): Promise<void> {
  await recordEvent(null, "export.folder", { target: (await actorFor(user)).userId });
  const reportProgress = progressReporter();
  let count = 0;
  const actor = await actorFor(user);
  await createFolder(folder);
  const files = exportHistory(actor, (done, total) => {
    count = done;
    reportProgress(`Exporting: ${done} of ${total}`, done === total);
  });
  await writeFiles(folder, files);
  print(`Exported ${count} conversation${count === 1 ? "" : "s"} to ${folder}.`);
}
