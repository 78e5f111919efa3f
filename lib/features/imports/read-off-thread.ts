import { on } from "node:events";
import { open } from "node:fs/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { fromFailure } from "@/lib/base/errors/parlor-error";
import type { Failure } from "@/lib/base/message/outcome";
import { slot } from "@/lib/base/process/slot";
import { type ExportReading, type ExportSource, readExport } from "./read-export";

/** A plain file of this size is read in less time than a thread takes to start. */
const SMALL_BYTES = 500_000;

/** Holds the path of the thread's program. The launcher sets it, because only the launcher knows it. */
export const exportReaderSlot = slot<string>("program that reads exports");

/** What the thread sends. */
export type ThreadReport = { readings: ExportReading[]; isLast: boolean } | { failure: Failure };

async function isSmall(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(2), 0, 2, 0);
    return buffer.toString() !== "PK" && (await file.stat()).size <= SMALL_BYTES;
  } finally {
    await file.close();
  }
}

/** As `readExport`. One conversation can take seconds to parse, so a thread does it, a little ahead of the caller. */
export async function* readOffThread(source: ExportSource, signal?: AbortSignal): AsyncGenerator<ExportReading> {
  if (await isSmall(source.path)) return yield* readExport(source);
  // By default the space for new objects grows to over 130 MB, which would hold only garbage here.
  const resourceLimits = { maxYoungGenerationSizeMb: 12 };
  const thread = new Worker(exportReaderSlot.get(), { workerData: source, resourceLimits });
  // A report that cannot be decoded is dropped, and both sides would wait for ever.
  thread.on("messageerror", (error) => thread.emit("error", error));
  try {
    const reports = on(thread, "message", { close: ["exit"], signal }) as AsyncIterable<[ThreadReport]>;
    for await (const [report] of reports) {
      if ("failure" in report) throw fromFailure(report.failure);
      thread.postMessage("taken");
      yield* report.readings;
      if (report.isLast) return;
      await nextTurn();
    }
    throw new Error("The thread that reads an export has ended early.");
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    await thread.terminate();
  }
}
