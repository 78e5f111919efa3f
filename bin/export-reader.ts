// The thread that reads an export for an import. It sends a few readings at a time, and then waits to be asked for more.
import { once } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { isParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import { type ExportReading, type ExportSource, readExport } from "@/lib/features/imports/read-export";
import type { ThreadReport } from "@/lib/features/imports/read-off-thread";

const MESSAGES_AT_ONCE = 200;
const MAX_GATHERING_MS = 20;

const port = parentPort as MessagePort;
const tell = (report: ThreadReport): void => port.postMessage(report);

function sizeOf(reading: ExportReading): number {
  if ("messages" in reading) return reading.messages.length;
  return "conversation" in reading ? reading.conversation.messages.length + 1 : 1;
}

try {
  let readings: ExportReading[] = [];
  let size = 0;
  let startedAt = performance.now();
  for await (const reading of readExport(workerData as ExportSource)) {
    readings.push(reading);
    size += sizeOf(reading);
    if (size < MESSAGES_AT_ONCE && performance.now() - startedAt < MAX_GATHERING_MS) continue;
    tell({ readings, isLast: false });
    await once(port, "message");
    readings = [];
    size = 0;
    startedAt = performance.now();
  }
  tell({ readings, isLast: true });
} catch (error) {
  if (!isParlorError(error)) throw error;
  tell({ failure: toFailure(error) });
}
