import type { ApiClient } from "./api-client.ts";
import type { Parlor } from "./parlor.ts";
import type { Program } from "./programs.ts";
import { type Snapshot, takeSnapshot } from "./snapshots.ts";

// A job that is due this soon could start between the look at the database and its restoring.
const MARGIN_MS = 2000;

/** A running installation, and a client with its owner's key. */
export interface Installed {
  parlor: Parlor;
  api: ApiClient;
}

/**
 * One server for test after test, because a start costs more than most tests do. Each test finds the database as it was
 * just after the start. The server keeps its metrics, and what it has learned about a provider's address.
 */
export class ReusedParlor {
  private readonly install: () => Promise<Installed>;
  private current: { installed: Installed; server: Program; snapshot: Snapshot } | undefined;

  constructor(install: () => Promise<Installed>) {
    this.install = install;
  }

  async take(): Promise<Installed> {
    if (!this.current) {
      const installed = await this.install();
      this.current = { installed, server: installed.parlor.server, snapshot: await takeSnapshot(installed.parlor) };
    }
    return this.current.installed;
  }

  /** Undoes what a test has stored. An installation that was stopped, or is still at work, makes way for a new one. */
  async giveBack(): Promise<void> {
    if (!this.current) return;
    const { server, snapshot } = this.current;
    const isReusable = server.isRunning && !(await snapshot.hasWorkBy(new Date(Date.now() + MARGIN_MS)));
    await (isReusable ? snapshot.restore() : this.stop());
  }

  async stop(): Promise<void> {
    await this.current?.installed.parlor.server.stop();
    this.current = undefined;
  }
}
