import { settings } from "@/lib/base/config/settings";
import { log } from "@/lib/base/process/log";
import { loadPlanTools } from "@/lib/features/plans/plans-as-tools";
import { tracingSlot } from "@/lib/platform/telemetry/traces";
import { createRunner, type RunTimes } from "@/lib/runs/create-runner";
import { runnerSlot } from "@/lib/runs/run";
import { builtInAdvisors } from "@/lib/steering/advisors/registry";
import { pluginsSlot } from "@/lib/steering/plugins";
import { builtInNames } from "@/lib/steering/tools/built-in";
import { readMcpConfig } from "@/lib/steering/tools/mcp/config-file";
import { createHub } from "@/lib/steering/tools/mcp/create-hub";
import { mcpHubSlot } from "@/lib/steering/tools/mcp/hub";
import { planToolsSlot } from "@/lib/steering/tools/tool";
import { loadPlugins } from "./load-plugins";
import { openBus } from "./open-bus";
import { openQueue } from "./open-queue";

export const readPlugins = (): ReturnType<typeof loadPlugins> =>
  loadPlugins(settings().pluginsFolder, { advisors: builtInAdvisors.map(({ name }) => name), tools: builtInNames });

/**
 * Starts what a process needs to produce runs: plugins, MCP servers, the event bus and the job queue. Returns a stop
 * function, which lets replies finish for up to `graceMs`, and also waits for `alongside` before it closes the rest.
 */
export async function startRuns(
  times?: RunTimes,
): Promise<(graceMs: number, alongside?: Promise<unknown>) => Promise<void>> {
  const { traces } = settings();
  if (traces) tracingSlot.set(await (await import("@/lib/platform/telemetry/start-tracing")).startTracing(traces));
  const plugins = await readPlugins();
  pluginsSlot.set(plugins);
  for (const problem of plugins.problems) log().warn(problem);
  const mcpEntries = await readMcpConfig(settings().mcpConfigFile);
  const bus = await openBus();
  const queue = await openQueue();
  const hub = await createHub(mcpEntries);
  mcpHubSlot.set(hub);
  planToolsSlot.set(loadPlanTools);
  const runner = createRunner(times);
  runnerSlot.set(runner);
  return async (graceMs, alongside) => {
    await Promise.all([runner.close(graceMs), alongside]);
    await Promise.all([hub.close(), queue.stop(), tracingSlot.find()?.stop()]);
    bus.close();
  };
}
