import { spawn } from "node:child_process";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Failure } from "@/lib/base/message/outcome";
import { slot } from "@/lib/base/process/slot";
import { takeFairTurns, type Turns } from "@/lib/base/process/take-turns";
import { withTimeout } from "@/lib/base/process/with-timeout";

export type SandboxJob = "tables" | "javascript" | "drawing";

/** What the process sends back for each request. */
export type SandboxAnswer = { value: unknown } | { failure: Failure };

/** A child process for work that a model wrote, under a cap on memory. It takes one request at a time. */
export interface Sandbox<Request> {
  /** A time-out or an abort ends the process. */
  ask<Value>(request: Request, timeoutMs: number, signal?: AbortSignal): Promise<Value>;
  /** Writes to the process's standard input, which is much quicker for bytes than a request is. */
  feed(bytes: Uint8Array): Promise<void>;
  end(): void;
  hasEnded(): boolean;
}

interface Sandboxes {
  start<Request>(job: SandboxJob, megabytes: number): Sandbox<Request>;
  /** Shares the machine among the users who have work of one kind. */
  turnsOf(job: SandboxJob, userId: string): Turns;
}

const AT_ONCE = 3;

/** Set by the launcher, which alone knows the program's path. */
export const sandboxSlot = slot<Sandboxes>("sandbox");

const stopped = (message: string, cause: string): ParlorError =>
  new ParlorError("INVALID_PARAMETER", message, { cause });

function startSandbox<Request>(program: string, job: SandboxJob, megabytes: number): Sandbox<Request> {
  // The child gets none of the server's settings and keys.
  const env = { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot } as unknown as NodeJS.ProcessEnv;
  const child = spawn(process.execPath, [`--max-old-space-size=${megabytes}`, program, job, String(megabytes)], {
    stdio: ["pipe", "ignore", "ignore", "ipc"],
    serialization: "advanced",
    env,
  });
  let hasEnded = false;
  let pending: PromiseWithResolvers<SandboxAnswer> | undefined;
  function end(): void {
    hasEnded = true;
    child.kill("SIGKILL");
  }
  child.on("message", (answer: SandboxAnswer) => pending?.resolve(answer));
  child.on("error", (error) => {
    end();
    pending?.reject(error);
  });
  child.on("close", () => {
    const outOfMemory = stopped(`It was stopped, because it took more than ${megabytes} MB of memory.`, "memory");
    pending?.reject(hasEnded ? ended() : outOfMemory);
    hasEnded = true;
  });
  const ended = (): ParlorError => stopped("It was stopped before it had finished.", "ended");

  async function ask<Value>(request: Request, timeoutMs: number, signal?: AbortSignal): Promise<Value> {
    const tooSlow = (): Error => stopped(`It was stopped, because it ran for more than ${timeoutMs / 1000} s.`, "time");
    function send(): Promise<SandboxAnswer> {
      if (hasEnded) throw ended();
      pending = Promise.withResolvers();
      // A failure to send is followed by "close".
      child.send(request as object, () => undefined);
      return pending.promise;
    }
    const answer = await withTimeout(timeoutMs, tooSlow, send, signal).catch((error: unknown) => {
      end();
      throw error;
    });
    if ("failure" in answer) throw fromFailure(answer.failure);
    return answer.value as Value;
  }
  child.stdin?.on("error", () => undefined);
  const feed = (bytes: Uint8Array): Promise<void> =>
    new Promise((resolve) => child.stdin?.write(bytes, () => resolve()));
  return { ask, feed, end, hasEnded: () => hasEnded };
}

export function createSandboxes(program: string): Sandboxes {
  const turns = {
    tables: takeFairTurns(AT_ONCE),
    javascript: takeFairTurns(AT_ONCE),
    drawing: takeFairTurns(AT_ONCE),
  };
  return {
    start: (job, megabytes) => startSandbox(program, job, megabytes),
    turnsOf: (job, userId) => turns[job](userId),
  };
}
