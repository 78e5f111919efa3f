import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { LocalService } from "../../testing/fakes/local-service.ts";
import { ScriptedProvider } from "../../testing/fakes/scripted-provider.ts";
import type { ApiClient } from "../../testing/harness/api-client.ts";
import { runSql } from "../../testing/harness/databases.ts";
import { Parlor } from "../../testing/harness/parlor.ts";
import { Bystander, type Delays } from "../bystander.ts";
import { judge, median, rounded } from "../report.ts";

export const MODEL = "openai/alpha";
const MAX_PAUSE_MS = 100;
const MAX_SAVE_MS = 250;
export const ROUNDS = Number(process.env.PARLOR_BENCH_ROUNDS ?? 5);

/** A server on which one member does large work, while the owner streams and chats. */
export class Stage {
  readonly provider = new ScriptedProvider();
  readonly service = new LocalService();
  readonly engine: string;
  parlor!: Parlor;
  owner!: ApiClient;
  private bystander!: Bystander;
  private readonly databaseUrl: string | undefined;
  private readonly rounds = new Map<string, (Delays & { tookMs: number })[]>();
  private members = 0;

  constructor(databaseUrl: string | undefined) {
    this.databaseUrl = databaseUrl;
    this.engine = databaseUrl ? "PostgreSQL" : "SQLite";
  }

  get file(): string {
    return join(this.parlor.settings.PARLOR_DATA_DIR ?? "", "parlor.db");
  }

  async start(): Promise<this> {
    await Promise.all([this.provider.start(), this.service.start()]);
    const settings = { DATABASE_URL: this.databaseUrl, PARLOR_ALLOW_PRIVATE_URLS: new URL(this.service.url).host };
    this.parlor = await (await Parlor.create(settings, this.provider)).start();
    this.owner = await this.parlor.client();
    await this.owner.ok("PATCH", "/models/settings", { models: [MODEL], contextSize: 128_000 });
    this.bystander = await Bystander.start(this.owner, { chats: true });
    return this;
  }

  async addMember(): Promise<{ id: string; api: ApiClient }> {
    const email = `member-${++this.members}@example.com`;
    await this.parlor.run(["user", "add", email]).output();
    const api = await this.parlor.client("--user", email);
    return { id: (await api.ok("GET", "/account")).id, api };
  }

  /** Only for filling the database sooner than the API would. */
  async sql(statement: string): Promise<void> {
    if (this.databaseUrl) return void (await runSql(this.databaseUrl, `${statement}; analyze`));
    new Sqlite(this.file, { timeout: 10_000 }).exec(statement).close();
  }

  /** One round of an action. */
  async watch<Value>(action: string, work: () => Promise<Value>): Promise<Value> {
    let value!: Value;
    let tookMs = 0;
    const delays = await this.bystander.during(async () => {
      const startedAt = performance.now();
      value = await work();
      tookMs = performance.now() - startedAt;
    });
    this.rounds.set(action, [...(this.rounds.get(action) ?? []), { ...delays, tookMs }]);
    return value;
  }

  /** Judges each action that has been watched since the last report. */
  report({ judgesSaving = true } = {}): void {
    for (const [action, rounds] of this.rounds) {
      const all = (figure: keyof (typeof rounds)[number]): number[] => rounds.map((round) => round[figure]);
      const worst = (figure: keyof Delays): string => `worst round ${rounded(Math.max(...all(figure)))}`;
      const took = `it took ${rounded(median(all("tookMs")))} ms`;
      judge(
        `${this.engine}, ${action}: pause, ms`,
        median(all("pauseMs")),
        MAX_PAUSE_MS,
        `${worst("pauseMs")}; ${took}`,
      );
      if (judgesSaving)
        judge("  wait for a message to be saved, ms", median(all("saveMs")), MAX_SAVE_MS, worst("saveMs"));
      else console.log(`         wait for a message to be saved, ms: ${rounded(median(all("saveMs")))}`);
    }
    this.rounds.clear();
  }

  async stop(): Promise<void> {
    await this.bystander.stop();
    this.service.stop();
    await Promise.all([this.parlor.server.stop(), this.provider.stop()]);
  }
}

/** Reads an answer without keeping it, and returns its size. */
export async function drain(answer: Promise<Response>): Promise<number> {
  const response = await answer;
  if (!response.ok) throw new Error(`${response.url} answered ${response.status}: ${await response.text()}`);
  let bytes = 0;
  for await (const chunk of response.body ?? []) bytes += chunk.length;
  return bytes;
}

export const counted = (count: number): string => count.toLocaleString("en");

/** A subquery whose column `n` counts from 1. */
export const numbersTo = (count: number): string =>
  `(with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${count}) select n from numbers) as numbers`;
