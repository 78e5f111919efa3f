// The process for one kind of work that a model wrote. A thread watches over it, because the work may never yield.
import { readdirSync, statSync } from "node:fs";
import { setPriority } from "node:os";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { isParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import type { SandboxAnswer, SandboxJob } from "@/lib/platform/sandbox";

const WATCH_MS = 40;
const LOW_PRIORITY = 10;

type Answerer = (request: never) => unknown;

const jobs: Record<SandboxJob, () => Promise<Answerer>> = {
  tables: async () => (await import("@/lib/content/typed-tables/table-job")).createTableJob(),
  javascript: async () => (await import("@/lib/steering/tools/javascript-job")).runJavaScriptJob,
  drawing: async () => (await import("@/lib/base/drawings/draw")).draw,
};

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch {
    return false;
  }
}

/** The size of the open files that have no name, as SQLite's temporary ones do. They count as memory. */
function temporaryBytes(): number {
  try {
    const open = readdirSync("/dev/fd").flatMap((name) => statSync(`/dev/fd/${name}`, { throwIfNoEntry: false }) ?? []);
    return open.reduce((sum, file) => sum + (file.isFile() && file.nlink === 0 ? file.size : 0), 0);
  } catch {
    // Windows has no such folder, and a file may be closed meanwhile.
    return 0;
  }
}

function watch({ megabytes, parentId }: { megabytes: number; parentId: number }): void {
  setInterval(() => {
    // A limit on the heap alone would miss SQLite and WebAssembly.
    const isTooLarge = process.memoryUsage.rss() + temporaryBytes() > megabytes * 2 ** 20;
    if (isTooLarge || !isRunning(parentId)) process.kill(process.pid, "SIGKILL");
  }, WATCH_MS);
}

async function answer(answerer: Promise<Answerer>, request: never): Promise<SandboxAnswer> {
  try {
    return { value: await (await answerer)(request) };
  } catch (error) {
    if (isParlorError(error)) return { failure: toFailure(error) };
    return { failure: { code: "INVALID_PARAMETER", message: (error as Error).message } };
  }
}

function work(job: SandboxJob, megabytes: number): void {
  // On Linux a priority belongs to a thread, so the watcher keeps the usual one.
  new Worker(new URL(import.meta.url), { workerData: { megabytes, parentId: process.ppid } });
  setPriority(LOW_PRIORITY);
  const answerer = jobs[job]();
  process.on("message", (request) => void answer(answerer, request as never).then((given) => process.send?.(given)));
  process.on("disconnect", () => process.exit());
}

if (isMainThread) work(process.argv[2] as SandboxJob, Number(process.argv[3]));
else watch(workerData);
