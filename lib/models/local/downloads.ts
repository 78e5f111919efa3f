import { join } from "node:path";
import { tryLock } from "@/db/file-lock";
import { ParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import type { Failure } from "@/lib/base/message/outcome";
import { log, loggable } from "@/lib/base/process/log";
import { repeat } from "@/lib/base/process/repeat";
import { outOfSpace } from "./download-file";
import type { Engine } from "./engine";
import { fetchModel } from "./fetch-model";
import {
  type Download,
  folderOf,
  forgetDownload,
  type LocalModel,
  readDownload,
  removeFolder,
  writeDownload,
  writeModel,
} from "./model-store";
import { ProgressMeter } from "./progress-meter";

const SAVE_MS = 500;
const STOPPED = new ParlorError("CONFLICT", "The download was stopped. Start it again, and it goes on from there.", {
  cause: "stopped",
});

function failureOf(error: unknown): Failure {
  const { code } = error as NodeJS.ErrnoException;
  const isFull = code === "ENOSPC" || code === "EDQUOT";
  return toFailure(isFull ? outOfSpace("it filled up during the download") : publicError(error));
}

/**
 * The downloads that this process works on. They are not jobs, because any instance may take a job. Each download's
 * state is a file, and a file lock decides which process works on it: the server, or a CLI command.
 */
export class Downloads {
  private readonly running = new Map<string, { controller: AbortController; ended: Promise<void> }>();
  /** By download id: failures that could not be saved, as on a full disk. */
  private readonly unsaved = new Map<string, Failure>();

  constructor(
    private readonly engine: Engine,
    private readonly useForSearch: (model: LocalModel) => Promise<void>,
  ) {}

  async read(name: string): Promise<Download | undefined> {
    const download = await readDownload(name);
    return download && { ...download, error: download.error ?? this.unsaved.get(download.id) ?? null };
  }

  /** Saves a download and starts it in the background, unless some process is already downloading that name. */
  async start(download: Download): Promise<void> {
    const unlock = this.lock(download.name);
    if (!unlock) return;
    await writeDownload(download).catch((error: unknown) => {
      unlock();
      throw error;
    });
    this.launch(download, unlock);
  }

  /** Resumes a download that an earlier process left unfinished. A failed download waits for `start` instead. */
  async adopt(name: string): Promise<void> {
    const unlock = this.lock(name);
    if (!unlock) return;
    const download = await this.read(name);
    if (download && !download.error) this.launch(download, unlock);
    else unlock();
  }

  /** Cancels a download, or deletes a model. A file that the user named stays where it is. */
  async remove(name: string): Promise<void> {
    await this.abort(name, "removed");
    await this.engine.unload(name);
    await removeFolder(name);
  }

  /** Stops a download and keeps the partial files. It resumes only when `start` is called again. */
  stop(name: string): Promise<void> {
    return this.abort(name, STOPPED);
  }

  /** Aborts all downloads without marking them as failed, so that they resume when Parlor next starts. */
  async close(): Promise<void> {
    await Promise.all([...this.running.keys()].map((name) => this.abort(name, "shutdown")));
  }

  private lock(name: string): (() => void) | undefined {
    return this.running.has(name) ? undefined : tryLock(join(folderOf(name), "lock"));
  }

  private async abort(name: string, reason: unknown): Promise<void> {
    const running = this.running.get(name);
    running?.controller.abort(reason);
    await running?.ended;
  }

  private launch(download: Download, unlock: () => void): void {
    const controller = new AbortController();
    const ended = this.work({ ...download }, controller)
      .catch((error: unknown) => log().warn({ error: loggable(error) }, "a download could not be recorded"))
      .finally(() => {
        this.running.delete(download.name);
        unlock();
      });
    this.running.set(download.name, { controller, ended });
  }

  private async work(download: Download, controller: AbortController): Promise<void> {
    const { signal } = controller;
    const meter = new ProgressMeter();
    /** Another process cancels a download by deleting its record. */
    async function isWanted(): Promise<boolean> {
      if ((await readDownload(download.name))?.id !== download.id) controller.abort("removed");
      return signal.reason !== "removed";
    }
    const saver = repeat("saving a download's progress", SAVE_MS, async () => {
      const { stage, completedBytes, totalBytes } = download;
      download.secondsLeft = stage === "downloading" ? meter.secondsLeft(completedBytes, totalBytes) : null;
      if (await isWanted()) await writeDownload(download);
    });
    const onStage = (stage: Download["stage"], completedBytes: number): unknown =>
      Object.assign(download, { stage, completedBytes });
    try {
      const model = await fetchModel(this.engine, download, onStage, signal).finally(saver.stop);
      if (!(await isWanted())) return;
      await writeModel(model);
      if (download.useForSearch) await this.useForSearch(model);
      await forgetDownload(download.name);
    } catch (error) {
      if (signal.reason === "shutdown" || !(await isWanted())) return;
      const failure = failureOf(signal.reason ?? error);
      await writeDownload({ ...download, secondsLeft: null, error: failure }).catch(() =>
        this.unsaved.set(download.id, failure),
      );
    }
  }
}
