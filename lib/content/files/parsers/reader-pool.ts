import { spawn } from "node:child_process";
import { settings } from "@/lib/base/config/settings";
import type { Passage } from "@/lib/base/domain/file";
import { fromFailure } from "@/lib/base/errors/parlor-error";
import type { Failure } from "@/lib/base/message/outcome";
import { awakeTimer } from "@/lib/base/process/awake-timer";
import { takeTurns } from "@/lib/base/process/take-turns";
import { MAIN_TEXT, type ParsedFile, type Reader, type ReadOptions, unreadable, WEB_PAGE } from "./reading";

/**
 * A message from the child process to its parent. Passages come in batches, so that no single message blocks the parent
 * for long.
 */
export type Report = { passages: Passage[] } | { reading: Omit<ParsedFile, "passages"> } | { failure: Failure };

/** What the child process is asked for. */
export type ReadRequest = ReadOptions & { extension: string };

const AT_ONCE = 2;

function readInProcess(
  program: string,
  request: ReadRequest,
  bytes: Buffer[],
  signal?: AbortSignal,
): Promise<ParsedFile> {
  const { readTimeoutMs, readMegabytes } = settings();
  // The child parses untrusted files, so it gets none of the server's settings and keys.
  const env = { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot } as unknown as NodeJS.ProcessEnv;
  const child = spawn(process.execPath, [program, String(readMegabytes), JSON.stringify(request)], {
    stdio: ["pipe", "ignore", "ignore", "ipc"],
    serialization: "advanced",
    killSignal: "SIGKILL",
    env,
    signal,
  });
  const { promise, resolve, reject } = Promise.withResolvers<ParsedFile>();
  const tooComplex = (limit: string): void =>
    reject(unreadable("too-complex", `Reading this file takes more than ${limit}. Split it, or save it as text.`));
  const timer = awakeTimer(readTimeoutMs, () => tooComplex(`${readTimeoutMs / 1000} s (PARLOR_READ_TIMEOUT)`));
  const passages: Passage[] = [];
  child.on("error", reject).on("close", () => tooComplex(`${readMegabytes} MB of memory (PARLOR_READ_MEMORY_MB)`));
  child.on("message", (report: Report) => {
    if ("passages" in report) passages.push(...report.passages);
    else if ("reading" in report) resolve({ ...report.reading, passages });
    else reject(fromFailure(report.failure));
  });
  child.stdin?.on("error", () => undefined);
  for (const chunk of bytes) child.stdin?.write(chunk);
  child.stdin?.end();
  return promise.finally(() => {
    timer.clear();
    child.kill("SIGKILL");
  });
}

/** A few processes run at once, and the rest wait. */
function createLane(
  program: string,
): (request: ReadRequest, bytes: Buffer[], signal?: AbortSignal) => Promise<ParsedFile> {
  const inTurn = takeTurns(AT_ONCE);
  return (request, bytes, signal) =>
    inTurn(async () => {
      signal?.throwIfAborted();
      return readInProcess(program, request, bytes, signal);
    });
}

/** Each file gets a process of its own, under a cap on time and memory. Uploads, web pages and OCR wait apart. */
export function createReaderPool(program: string): Reader {
  const readFile = createLane(program);
  const readPage = createLane(program);
  const recognize = createLane(program);
  return (name, bytes, signal, options = {}) => {
    if (name === WEB_PAGE) return readPage({ extension: MAIN_TEXT }, bytes, signal);
    const extension = /\.\w{1,20}$/.exec(name)?.[0].toLowerCase() ?? "";
    return (options.recognize ? recognize : readFile)({ ...options, extension }, bytes, signal);
  };
}
