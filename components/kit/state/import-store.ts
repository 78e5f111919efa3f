import type { Result } from "@/app/actions/action";
import { readEvents } from "@/components/kit/browser/read-events";
import { Store } from "@/components/kit/browser/store";
import type { ImportProgress, ImportResult } from "@/lib/features/imports/import-history";

interface State {
  files: File[];
  /** One for each file that is done. */
  results: Result<ImportResult>[];
  /** Of the file under way. A number is the share of it that has been uploaded. */
  progress: ImportProgress | number;
}

const IDLE: State = { files: [], results: [], progress: 0 };

/** Imports files one after another. Those that are dropped meanwhile join the queue. */
class ImportStore extends Store<State> {
  private running: AbortController | undefined;

  add(files: File[]): void {
    this.set({ files: [...new Set([...this.state.files, ...files])] });
    if (!this.running) void this.work((this.running = new AbortController()));
  }

  clear(): void {
    this.running?.abort();
    this.running = undefined;
    this.set(IDLE);
  }

  private async work(controller: AbortController): Promise<void> {
    const { signal } = controller;
    const onEvent = (progress: State["progress"]): void => this.set({ progress });
    addEventListener("beforeunload", (event) => event.preventDefault(), { signal });
    for (let body; (body = this.state.files[this.state.results.length]);) {
      const result = await readEvents<ImportProgress, ImportResult>({
        path: "/v1/import",
        body,
        signal,
        onEvent,
        onUpload: onEvent,
      });
      if (signal.aborted) return;
      this.set({ results: [...this.state.results, result], progress: 0 });
    }
    controller.abort();
    this.running = undefined;
  }
}

export const imports = new ImportStore(IDLE);
