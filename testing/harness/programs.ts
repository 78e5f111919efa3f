import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const folders: string[] = [];
const children = new Set<ChildProcess>();

/** Ends the programs and removes the folders that this process has made. */
export function cleanUp(): void {
  for (const child of children) child.kill("SIGKILL");
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
process.once("exit", cleanUp);

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "parlor-test-"));
  chmodSync(folder, 0o755);
  folders.push(folder);
  return folder;
}

/** A child process with all that it has printed. */
export class Program {
  stdout = "";
  stderr = "";
  readonly child: ChildProcess;
  readonly exited: Promise<number | null>;

  constructor(command: string, args: string[], options: SpawnOptions = {}) {
    this.child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
    children.add(this.child);
    this.child.stdout?.setEncoding("utf8").on("data", (text: string) => (this.stdout += text));
    this.child.stderr?.setEncoding("utf8").on("data", (text: string) => (this.stderr += text));
    this.exited = once(this.child, "close").then(([code]) => (children.delete(this.child), code as number | null));
  }

  get isRunning(): boolean {
    return children.has(this.child);
  }

  async printed(pattern: RegExp): Promise<this> {
    while (!pattern.test(this.stdout + this.stderr)) {
      if (!this.isRunning)
        throw new Error(`${this.child.spawnfile} ended before it printed ${pattern}:\n${this.stdout}${this.stderr}`);
      await sleep(20);
    }
    return this;
  }

  async result(): Promise<{ code: number | null; stdout: string; stderr: string }> {
    return { code: await this.exited, stdout: this.stdout, stderr: this.stderr };
  }

  /** Its standard output, if it succeeds. */
  async output(): Promise<string> {
    if ((await this.exited) !== 0)
      throw new Error(`${this.child.spawnargs.join(" ")} failed:\n${this.stdout}${this.stderr}`);
    return this.stdout.trim();
  }

  stop(signal: NodeJS.Signals = "SIGKILL"): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}
