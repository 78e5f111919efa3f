import { builtInAdvisors } from "@/lib/advisors/registry";
import { readMcpConfig } from "@/lib/mcp/config-file";
import { createHub } from "@/lib/mcp/create-hub";
import { mcpHubSlot } from "@/lib/mcp/hub";
import { loadPlanTools } from "@/lib/plans/plan-tools";
import { loadPlugins } from "@/lib/plugins/load-plugins";
import { pluginsSlot } from "@/lib/plugins/plugins";
import { log } from "@/lib/process/log";
import { createRunner, type RunTimes } from "@/lib/runs/create-runner";
import { runnerSlot } from "@/lib/runs/run";
import { settings } from "@/lib/settings/settings";
import { tracingSlot } from "@/lib/telemetry/traces";
import { builtInNames } from "@/lib/tools/built-in";
import { planToolsSlot } from "@/lib/tools/tool";
import { openBus } from "./open-bus";
import { openQueue } from "./open-queue";

export const readPlugins = (): ReturnType<typeof loadPlugins> =>
  loadPlugins(settings().pluginsFolder, { advisors: builtInAdvisors.map(({ name }) => name), tools: builtInNames });

/**
 * What a process needs to produce runs: plugins, MCP servers, live events and the job queue. It returns the way to stop,
 * which lets replies finish for up to `graceMs`, and keeps the rest open until `alongside` has ended.
 */
export async function startRuns(
  times?: RunTimes,
): Promise<(graceMs: number, alongside?: Promise<unknown>) => Promise<void>> {
  const { traces } = settings();
  if (traces) tracingSlot.set(await (await import("@/lib/telemetry/start-tracing")).startTracing(traces));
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
