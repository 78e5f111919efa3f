import { builtInAdvisors } from "@/lib/advisors/registry";
import { purgeConversations } from "@/lib/conversations/organize";
import { purgeFiles } from "@/lib/files/remove-files";
import { purgeScratch } from "@/lib/imports/scratch";
import { purgeJobs } from "@/lib/jobs/jobs";
import { startWorker } from "@/lib/jobs/worker";
import { indexStaleCollections } from "@/lib/knowledge/index-job";
import { readMcpConfig } from "@/lib/mcp/config-file";
import { createHub } from "@/lib/mcp/create-hub";
import { mcpHubSlot } from "@/lib/mcp/hub";
import { loadPlugins } from "@/lib/plugins/load-plugins";
import { pluginsSlot } from "@/lib/plugins/plugins";
import { log } from "@/lib/process/log";
import { repeat } from "@/lib/process/repeat";
import { createRunner, type RunTimes } from "@/lib/runs/create-runner";
import { runnerSlot } from "@/lib/runs/run";
import { purgeRuns } from "@/lib/runs/runs";
import { settings } from "@/lib/settings/settings";
import { builtInNames } from "@/lib/tools/built-in";
import { openBus } from "./open-bus";
import { jobTypes, openQueue } from "./open-queue";

const HOUR_MS = 3_600_000;
const KEEP_MS = 30 * 24 * HOUR_MS;

export interface Services {
  /** Lets replies finish for up to `graceMs`, saves the rest, and stops all background work. */
  stop(graceMs: number): Promise<void>;
}

/** What a serving process adds to an open installation: plugins, MCP servers, live events, runs, jobs and housekeeping. */
export async function startServices(times?: RunTimes): Promise<Services> {
  const plugins = await loadPlugins(settings().pluginsFolder, {
    advisors: builtInAdvisors.map(({ name }) => name),
    tools: builtInNames,
  });
  pluginsSlot.set(plugins);
  for (const problem of plugins.problems) log().warn(problem);
  const mcpEntries = await readMcpConfig(settings().mcpConfigFile);
  const bus = await openBus();
  await openQueue();
  const hub = await createHub(mcpEntries);
  mcpHubSlot.set(hub);
  const runner = createRunner(times);
  runnerSlot.set(runner);
  const worker = await startWorker(jobTypes);
  const housekeeping = repeat("purging old records", HOUR_MS, async () => {
    for (const purge of [purgeConversations, purgeRuns, purgeJobs, purgeScratch, purgeFiles])
      await purge(new Date(Date.now() - KEEP_MS));
    await indexStaleCollections();
  });
  housekeeping.wake();
  return {
    async stop(graceMs) {
      await Promise.all([runner.close(graceMs), worker.stop(), housekeeping.stop()]);
      await hub.close();
      bus.close();
    },
  };
}
