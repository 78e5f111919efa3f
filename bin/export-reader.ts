// The thread that reads an export for an import. It sends a few readings at a time, and gets a receipt for each report.
import { on } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { isParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import { weightOf } from "@/lib/conversations/message-weight";
import { type ExportReading, type ExportSource, readExport } from "@/lib/features/imports/read-export";
import type { ThreadReport } from "@/lib/features/imports/read-off-thread";

/** In the unit of `weightOf`, as is the next. */
const REPORT_WEIGHT = 200_000;
/** How far the thread may be ahead, so that it need not rest whenever the main thread is busy. */
const MAX_UNTAKEN_WEIGHT = 2_000_000;
const MAX_GATHERING_MS = 20;

const port = parentPort as MessagePort;
const tell = (report: ThreadReport): void => port.postMessage(report);
const receipts = on(port, "message");
/** The weights of the reports that have no receipt yet. */
const untaken: number[] = [];

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

function weightOfReading(reading: ExportReading): number {
  if ("library" in reading) return MAX_UNTAKEN_WEIGHT;
  if ("messages" in reading) return sum(reading.messages.map(weightOf));
  const messages = "conversation" in reading ? reading.conversation.messages : [];
  return weightOf({ parts: [] }) + sum(messages.map(weightOf));
}

try {
  let readings: ExportReading[] = [];
  let weight = 0;
  let startedAt = performance.now();
  for await (const reading of readExport(workerData as ExportSource)) {
    readings.push(reading);
    weight += weightOfReading(reading);
    if (weight < REPORT_WEIGHT && performance.now() - startedAt < MAX_GATHERING_MS) continue;
    tell({ readings, isLast: false });
    untaken.push(weight);
    for (; sum(untaken) >= MAX_UNTAKEN_WEIGHT; untaken.shift()) await receipts.next();
    readings = [];
    weight = 0;
    startedAt = performance.now();
  }
  tell({ readings, isLast: true });
} catch (error) {
  if (!isParlorError(error)) throw error;
  tell({ failure: toFailure(error) });
}
