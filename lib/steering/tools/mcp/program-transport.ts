import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { type JSONRPCMessage, ReadBuffer, serializeMessage, type Transport } from "@modelcontextprotocol/client";
import { getDefaultEnvironment } from "@modelcontextprotocol/client/stdio";
import { spawn } from "cross-spawn";
import type { ProgramTarget } from "./target";

const EXIT_MS = 1000;
const KEPT_OUTPUT = 8000;
const QUOTED_OUTPUT = 500;
const MAX_MESSAGE_BYTES = 32_000_000;
// Windows ends child processes with their parent. Elsewhere each server gets its own process group, so that the
// server's own children can be killed too.
const HAS_GROUPS = process.platform !== "win32";
/**
 * A shell script that kills the server's process group once the script's stdin closes. That happens however Parlor
 * exits, even by kill -9.
 */
const WATCHDOG = 'read -r _; kill -s TERM -- "-$0"; sleep 1; kill -s KILL -- "-$0"';

/** Replaces the SDK's stdio transport, which kills only its direct child, and only if Parlor shuts down cleanly. */
export class ProgramTransport implements Transport {
  onclose?: () => void;
  onerror?: (error: Error) => void;
  onmessage?: (message: JSONRPCMessage) => void;
  /**
   * The SDK detects a stdio-like transport by `pid` and `stderr`. On one, an unanswered version probe means an older
   * server.
   */
  readonly pid = null;
  readonly stderr = null;
  /** Set if the program has ended by itself. */
  ending: Error | undefined;

  private child: ChildProcess | undefined;
  private exited: Promise<unknown> = Promise.resolve();
  private closing = false;

  constructor(private readonly target: ProgramTarget) {}

  async start(): Promise<void> {
    const { command, args, env, cwd } = this.target;
    const plain = getDefaultEnvironment() as NodeJS.ProcessEnv;
    const child = spawn(command, args, { cwd, env: { ...plain, ...env }, detached: HAS_GROUPS, windowsHide: true });
    if (child.pid === undefined) {
      const [{ code }] = (await once(child, "error")) as [NodeJS.ErrnoException];
      throw new Error(`Its command could not be started (${code}). Check "command" and "cwd".`);
    }
    this.child = child;
    const watchdog = HAS_GROUPS
      ? spawn("/bin/sh", ["-c", WATCHDOG, String(child.pid)], {
          env: plain,
          detached: true,
          stdio: ["pipe", "ignore", "ignore"],
        })
      : undefined;
    for (const emitter of [child, child.stdin, watchdog]) emitter?.on("error", (error: Error) => this.onerror?.(error));

    let output = "";
    child.stderr?.setEncoding("utf8").on("data", (text: string) => (output = (output + text).slice(-KEPT_OUTPUT)));
    const buffer = new ReadBuffer({ maxBufferSize: MAX_MESSAGE_BYTES });
    child.stdout?.on("data", (chunk: Buffer) => this.read(buffer, chunk));
    const drained = new Promise((resolve) => child.once("close", resolve));
    this.exited = new Promise((resolve) => child.once("exit", resolve)).then(async () => {
      this.signal("SIGKILL");
      watchdog?.kill("SIGKILL");
      await Promise.race([drained, sleep(EXIT_MS, undefined, { ref: false })]);
      // The frames of a stack trace would crowd out the line that says what is wrong.
      const words = output
        .replace(/^[ \t]+at .*\n?/gm, "")
        .trim()
        .slice(-QUOTED_OUTPUT);
      const said = words && ` It last wrote: ${words}`;
      if (!this.closing)
        this.ending = new Error(`Its program ended (${child.signalCode ?? `exit code ${child.exitCode}`}).${said}`);
      this.child = undefined;
      this.onclose?.();
    });
  }

  private read(buffer: ReadBuffer, chunk: Buffer): void {
    try {
      buffer.append(chunk);
    } catch {
      return this.signal("SIGKILL");
    }
    for (;;) {
      try {
        const message = buffer.readMessage();
        if (!message) return;
        this.onmessage?.(message);
      } catch {
        // Servers print banners and log lines here too.
      }
    }
  }

  send(message: JSONRPCMessage): Promise<void> {
    if (!this.child) return Promise.reject(this.ending ?? new Error("It is not connected."));
    this.child.stdin?.write(serializeMessage(message));
    return Promise.resolve();
  }

  async close(): Promise<void> {
    this.closing = true;
    this.child?.stdin?.end();
    this.signal("SIGTERM");
    const timer = setTimeout(() => this.signal("SIGKILL"), EXIT_MS);
    await this.exited;
    clearTimeout(timer);
  }

  private signal(signal: NodeJS.Signals): void {
    try {
      if (HAS_GROUPS && this.child?.pid) process.kill(-this.child.pid, signal);
      else this.child?.kill(signal);
    } catch {
      // The group is gone already.
    }
  }
}
