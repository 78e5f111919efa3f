import type { Result } from "@/app/actions/action";
import { jobState } from "@/components/kit/api/job-state";
import { readEvents } from "@/components/kit/api/read-events";
import type { ImportProgress, ImportResult } from "@/lib/features/imports/import-history";

interface State {
  files: File[];
  /** One for each file that is done. */
  results: Result<ImportResult>[];
  /** The progress of the current file. A number is the fraction uploaded so far. */
  progress: ImportProgress | number;
}

export const importJob = jobState<State>("import", { files: [], results: [], progress: 0 });

let running: AbortController | undefined;

/** Imports files one after another. Files added meanwhile join the queue. */
export function addImports(files: File[]): void {
  importJob.change({ files: [...new Set([...importJob.get().files, ...files])] });
  if (running) return;
  running = new AbortController();
  void importAll(running);
}

export function clearImports(): void {
  running?.abort();
  running = undefined;
  importJob.change(importJob.first);
}

function nextFile(): File | undefined {
  const { files, results } = importJob.get();
  return files[results.length];
}

async function importAll(controller: AbortController): Promise<void> {
  const { signal } = controller;
  const onEvent = (progress: State["progress"]): void => importJob.change({ progress });
  addEventListener("beforeunload", (event) => event.preventDefault(), { signal });
  for (let body = nextFile(); body; body = nextFile()) {
    const result = await readEvents<ImportProgress, ImportResult>({
      path: "/v1/import",
      body,
      signal,
      onEvent,
      onUpload: onEvent,
    });
    if (signal.aborted) return;
    importJob.change({ results: [...importJob.get().results, result], progress: 0 });
  }
  controller.abort();
  running = undefined;
}
