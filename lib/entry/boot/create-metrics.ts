import { count, inArray, isNull } from "drizzle-orm";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { PostgresDatabase } from "@/db/postgres";
import { database } from "@/lib/platform/storage/database";
import type { Metrics } from "@/lib/platform/telemetry/metrics";
import { runner } from "@/lib/runs/run";

export function createMetrics(): Metrics {
  const registry = new Registry();
  const named = (name: string, help: string, ...labelNames: string[]) => ({
    name: `parlor_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const firstToken = new Histogram({
    ...named("first_token_seconds", "From a request to the model's first token.", "model"),
    buckets: [0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120],
  });
  const tokensPerSecond = new Histogram({
    ...named("tokens_per_second", "Output tokens a second, after the first.", "model"),
    buckets: [1, 5, 10, 20, 40, 80, 160, 320, 640],
  });
  const requests = new Counter(named("model_requests_total", "Requests to models, by how they ended.", "outcome"));
  const attempts = new Counter(
    named("extraction_attempts_total", "Replies that were checked against a schema.", "outcome"),
  );
  const liveRuns = new Gauge(named("live_runs", "Runs that this instance is producing."));
  const jobs = new Gauge(
    named("queue_depth", "Jobs and tasks of all instances that have not ended.", "queue", "status"),
  );
  const pool = new Gauge(
    named("pool_connections", "This instance's connections to PostgreSQL, and the queries that wait for one.", "state"),
  );
  const memory = new Gauge(named("memory_bytes", "This instance's memory.", "kind"));
  const resources = new Gauge(
    named("active_resources", "Sockets, timers and other handles that keep this instance busy."),
  );

  async function measure(): Promise<void> {
    const { query, tables, engine } = database();
    const { type, status } = tables.jobs;
    const open = await query
      .select({ queue: type, status, rows: count() })
      .from(tables.jobs)
      .where(inArray(status, ["queued", "running"]))
      .groupBy(type, status);
    const [{ rows: tasks = 0 } = {}] = await query
      .select({ rows: count() })
      .from(tables.tasks)
      .where(isNull(tables.tasks.completedAt));
    jobs.reset();
    for (const { rows, ...labels } of [...open, { queue: "tasks", status: "open", rows: tasks }])
      jobs.set(labels, rows);
    liveRuns.set(runner().liveCount());
    const { rss, heapUsed } = process.memoryUsage();
    for (const [kind, bytes] of Object.entries({ resident: rss, heap: heapUsed })) memory.set({ kind }, bytes);
    resources.set(process.getActiveResourcesInfo().length);
    if (engine === "sqlite") return;
    const { totalCount, idleCount, waitingCount } = (database() as PostgresDatabase).pool;
    for (const [state, value] of Object.entries({
      busy: totalCount - idleCount,
      idle: idleCount,
      waiting: waitingCount,
    }))
      pool.set({ state }, value);
  }

  return {
    request(model, { firstTokenMs, durationMs, usage, error, finishReason }) {
      requests.inc({ outcome: error?.code ?? finishReason ?? "unknown" });
      // Only a model that has answered becomes a label. Callers can send any name, which would make labels unbounded.
      if (firstTokenMs === null) return;
      firstToken.observe({ model }, firstTokenMs / 1000);
      const seconds = ((durationMs ?? 0) - firstTokenMs) / 1000;
      if (usage.outputTokens && seconds > 0) tokensPerSecond.observe({ model }, usage.outputTokens / seconds);
    },
    extractionAttempt: (isValid) => attempts.inc({ outcome: isValid ? "valid" : "invalid" }),
    read: () => measure().then(() => registry.metrics()),
  };
}
