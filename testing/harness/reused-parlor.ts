import { join } from "node:path";
import Sqlite from "better-sqlite3";
import type { ApiClient } from "./api-client.ts";
import { Parlor, type Variables } from "./parlor.ts";
import { temporaryFolder } from "./programs.ts";

const WORK_UNDER_WAY = `select 1 from runs where status = 'streaming'
  union all select 1 from jobs where status = 'running' or (status = 'queued' and start_at <= ?)`;
// A job that is due this soon could start between the look at the database and its restoring.
const MARGIN_MS = 2000;

async function withSqlite<Value>(file: string, work: (connection: Sqlite.Database) => Value): Promise<Awaited<Value>> {
  const connection = new Sqlite(file, { fileMustExist: true });
  try {
    return await work(connection);
  } finally {
    connection.close();
  }
}

/** A running installation whose owner has a key, and has not used the link that it printed. */
export interface Untouched {
  parlor: Parlor;
  api: ApiClient;
  signInLink: string;
}

/**
 * One server on SQLite for test after test, because a start costs more than most tests do. Each test finds the database
 * as it was just after the start. What a server remembers outside it is keyed by a provider's address or a row's id.
 */
export class ReusedParlor {
  private readonly settings: Variables;
  private readonly snapshot = join(temporaryFolder(), "snapshot.db");
  private current: Untouched | undefined;

  constructor(settings: Variables) {
    this.settings = settings;
  }

  async take(): Promise<Untouched> {
    this.current ??= await this.install();
    return this.current;
  }

  /** Undoes what a test has stored. A server that has stopped, or is still at work, is given up for a new one. */
  async giveBack(): Promise<void> {
    if (!this.current) return;
    const { parlor } = this.current;
    const file = databaseFile(parlor);
    const work = await withSqlite(file, (live) => live.prepare(WORK_UNDER_WAY).get(Date.now() + MARGIN_MS));
    if (work || !parlor.server.isRunning) return this.stop();
    await withSqlite(this.snapshot, (snapshot) => snapshot.backup(file));
  }

  async stop(): Promise<void> {
    await this.current?.parlor.server.stop();
    this.current = undefined;
  }

  private async install(): Promise<Untouched> {
    const parlor = await Parlor.create(this.settings);
    const api = await parlor.client();
    await parlor.start();
    const signInLink = /http\S+token=\S+/.exec(parlor.server.stdout)?.[0] ?? "";
    await withSqlite(databaseFile(parlor), (live) => live.backup(this.snapshot));
    return { parlor, api, signInLink };
  }
}

function databaseFile({ settings }: Parlor): string {
  return join(settings.PARLOR_DATA_DIR ?? "", "parlor.db");
}
