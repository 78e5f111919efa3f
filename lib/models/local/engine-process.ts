import { type ChildProcess, spawn } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { constants, setPriority } from "node:os";
import { engineFailure } from "./engine-failure";
import type { CallName, EngineCalls, EngineEvent, FromEngine } from "./engine-messages";

/** Where the engine's code is on disk. */
export interface EngineProgram {
  /** The script that the process runs. */
  script: string;
  /** Where the library is, or is to be installed. */
  folder: string;
}

interface CallOptions {
  signal: AbortSignal;
  onEvent?(event: EngineEvent): void;
}

// Long enough for a slow processor to finish one batch of a prompt.
const STOP_GRACE_MS = 30_000;
// The variables that the operating system and GPU drivers need.
const NEEDED_VARIABLES =
  /^(PATH|HOME|TMPDIR|TE?MP|SystemRoot|windir|USERPROFILE|ProgramFiles.*|(DY)?LD_LIBRARY_PATH|(CUDA|NVIDIA|VK|VULKAN|GGML|MESA)_.*)$/i;

const running = new Set<ChildProcess>();
function killAll(): void {
  for (const child of running) child.kill("SIGKILL");
}

/** The engine parses untrusted model files, so its environment has none of the server's settings and keys. */
export function modelEnvironment(): NodeJS.ProcessEnv {
  const needed = Object.entries(process.env).filter(([name]) => NEEDED_VARIABLES.test(name));
  return Object.fromEntries(needed) as NodeJS.ProcessEnv;
}

/**
 * Lowers the engine's CPU priority, and makes it the first target of Linux's OOM killer. The server must respond while
 * the engine uses every core, and survive when the engine uses all memory.
 */
function lowerPriority(pid: number): void {
  try {
    // On Linux only threads that start later inherit the priority, so the child would be too late to set it itself.
    setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // The process has ended already, which its first call reports.
  }
  if (process.platform === "linux") void writeFile(`/proc/${pid}/oom_score_adj`, "1000").catch(() => undefined);
}

/** One process of the engine, which takes one call at a time. `name` is its model's, for messages. */
export class EngineProcess {
  private readonly child: ChildProcess;
  /** Resolves when the process has exited, with the error that any call in progress fails with. */
  readonly ended: Promise<Error>;
  private failure: Error | undefined;
  private listener: ((message: FromEngine | Error) => void) | undefined;

  constructor(
    { script, folder }: EngineProgram,
    private readonly name: string,
    env = modelEnvironment(),
  ) {
    const child = spawn(process.execPath, [script, folder], {
      env,
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      windowsHide: true,
    });
    this.child = child;
    if (child.pid) lowerPriority(child.pid);
    if (running.size === 0) process.once("exit", killAll);
    running.add(child);
    child.on("message", (message: FromEngine) => this.listener?.(message));
    this.ended = new Promise<Error>((resolve) => {
      child.on("error", ({ message }) => resolve(engineFailure("crash", name, message)));
      child.on("exit", (status, signal) =>
        resolve(engineFailure(signal === "SIGKILL" ? "killed" : "crash", name, signal ?? `exit status ${status}`)),
      );
    }).then((found) => {
      const failure = this.failure ?? found;
      running.delete(child);
      if (running.size === 0) process.off("exit", killAll);
      this.failure = failure;
      this.listener?.(failure);
      return failure;
    });
  }

  get isAlive(): boolean {
    return !this.failure && !this.child.killed;
  }

  /** After an abort, this rejects only once the process is free for another call, or dead. */
  async call<Name extends CallName>(
    type: Name,
    input: EngineCalls[Name]["input"],
    { signal, onEvent }: CallOptions,
  ): Promise<EngineCalls[Name]["output"]> {
    signal.throwIfAborted();
    if (this.failure) throw this.failure;
    const { promise, resolve, reject } = Promise.withResolvers<EngineCalls[Name]["output"]>();
    this.listener = (message) => {
      if (message instanceof Error) reject(message);
      else if (message.type === "done") resolve(message.output as EngineCalls[Name]["output"]);
      else if (message.type === "failed") reject(engineFailure(message.fault, this.name, message.detail));
      else if (!signal.aborted) onEvent?.(message);
    };
    let grace: NodeJS.Timeout | undefined;
    const stop = (): void => {
      this.send({ type: "stop" });
      const cannotStop = type === "load" || type === "inspect";
      grace = setTimeout(() => void this.end(), cannotStop ? 0 : STOP_GRACE_MS);
    };
    signal.addEventListener("abort", stop, { once: true });
    this.send({ type, input });
    try {
      return await promise;
    } finally {
      this.listener = undefined;
      signal.removeEventListener("abort", stop);
      clearTimeout(grace);
      signal.throwIfAborted();
    }
  }

  /**
   * Kills the process, and resolves once it has exited and freed its memory. A call in progress fails with `reason`.
   */
  async end(reason?: Error): Promise<void> {
    this.failure ??= reason;
    this.child.kill("SIGKILL");
    await this.ended;
  }

  /** Errors are ignored: sending fails only if the process has exited, which `ended` reports. */
  private send(message: object): void {
    this.child.send(message, () => undefined);
  }
}
