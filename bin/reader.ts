// The process that reads one file: its bytes come on stdin. A thread parses, so that this one is free to watch memory.
import { setPriority } from "node:os";
import { buffer } from "node:stream/consumers";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { isParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import type { ReadRequest, Report } from "@/lib/content/files/parsers/reader-pool";
import { damaged } from "@/lib/content/files/parsers/reading";
import { inBatches } from "@/lib/platform/storage/batches";

const WATCH_MS = 20;
const LOW_PRIORITY = 10;

async function watch(megabytes: number, request: ReadRequest): Promise<void> {
  setPriority(LOW_PRIORITY);
  const end = (): unknown => process.kill(process.pid, "SIGKILL");
  process.on("disconnect", end);
  // A limit on the heap alone would miss buffers and native code.
  setInterval(() => process.memoryUsage.rss() > megabytes * 2 ** 20 && end(), WATCH_MS);
  const workerData = { request, bytes: await buffer(process.stdin) };
  new Worker(new URL(import.meta.url), { workerData, resourceLimits: { maxOldGenerationSizeMb: megabytes * 0.7 } })
    .on("message", (report: Report) => process.send?.(report))
    .on("error", ({ code }: NodeJS.ErrnoException) =>
      code === "ERR_WORKER_OUT_OF_MEMORY" ? end() : process.send?.({ failure: toFailure(damaged("file")) }),
    );
}

async function read({ request, bytes }: { request: ReadRequest; bytes: Uint8Array }): Promise<void> {
  const tell = (report: Report): void => parentPort?.postMessage(report);
  try {
    const { readFile } = await import("@/lib/content/readers/read-file");
    const { passages, ...reading } = await readFile(request, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    for (const batch of inBatches(passages)) tell({ passages: batch });
    tell({ reading });
  } catch (error) {
    tell({ failure: toFailure(isParlorError(error) ? error : damaged("file")) });
  }
}

await (isMainThread
  ? watch(Number(process.argv[2]), JSON.parse(process.argv[3] ?? "{}") as ReadRequest)
  : read(workerData));
