import { existsSync, statfsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { address, isLoopback, type Settings } from "@/lib/base/config/settings";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { loggable } from "@/lib/base/process/log";
import { byteSize } from "@/lib/base/text/byte-size";
import { openBus } from "@/lib/entry/boot/open-bus";
import { openInstallation } from "@/lib/entry/boot/open-installation";
import { readPlugins } from "@/lib/entry/boot/start-runs";
import { whyNoModelFile } from "@/lib/models/local/gguf-file";
import { fitToMachine } from "@/lib/models/local/memory-fit";
import { fileOf, type LocalModel, readModels } from "@/lib/models/local/model-store";
import { summarize } from "@/lib/models/providers/provider-summary";
import { resolveModel } from "@/lib/models/providers/resolve-model";
import { loadProviders } from "@/lib/models/providers/providers";
import { listDeadJobs } from "@/lib/platform/jobs/jobs";
import { awaitsMigration, sqliteFile } from "@/lib/platform/storage/open-database";
import { findEmbedding } from "@/lib/steering/collections/embedder";
import { readMcpConfig } from "@/lib/steering/tools/mcp/config-file";
import { checkProxy } from "./check-proxy";
import { type Invocation, print } from "./command";

const LEAST_FREE_BYTES = 500e6;
const REDIS_WAIT_MS = 3000;

/**
 * One health check. Resolves with its finding, or with a `note` that does not count as a failure. Rejects with an error
 * that says what is wrong and how to fix it.
 */
type Check = () => Promise<string | { note: string }>;

const fail = (message: string | undefined): Promise<never> => Promise.reject(new Error(message));

async function checkRedis(): Promise<string> {
  const bus = await openBus();
  const deadline = Date.now() + REDIS_WAIT_MS;
  while (bus.link() !== "ok" && Date.now() < deadline) await sleep(50);
  const isUp = bus.link() === "ok";
  bus.close();
  return isUp ? "It answers." : fail("It does not answer. Start it, or mend or remove REDIS_URL.");
}

async function checkOidc(): Promise<string> {
  const { discover } = await import("@/lib/access/accounts/oidc");
  const { readWorkspaceGroups } = await import("@/lib/features/team/provider-groups");
  await discover();
  const { unknown } = await readWorkspaceGroups();
  if (unknown.length > 0)
    return fail(`In PARLOR_OIDC_WORKSPACES, no single workspace is called ${unknown.join(" or ")}.`);
  return "The issuer answers.";
}

async function checkModel(model: LocalModel): Promise<string> {
  const problem = await whyNoModelFile(fileOf(model));
  if (problem) return fail(`It cannot be used: ${problem}. Remove it, and add it again.`);
  const { fits, bytes } = fitToMachine(model.facts);
  const needs = `It needs ${byteSize(bytes)} of memory`;
  return fits ? `${needs}.` : fail(`${needs}, which is more than this computer has to spare. Pick a smaller one.`);
}

/** The checks that need an open installation, by name. A check is falsy if its feature is not configured. */
async function checksOf(settings: Settings): Promise<[string, Check | undefined | ""][]> {
  const { dataDir, redisUrl, pluginsFolder, mcpConfigFile, oidc } = settings;
  const providers = (await loadProviders()).map((provider): [string, Check] => [
    `Provider ${provider.id}`,
    async () => {
      const { problem, models } = await summarize(provider);
      if (problem && provider.source === "found")
        return { note: "No Ollama answers. Start one, or set OLLAMA_HOST to off." };
      return problem ? fail(problem.message) : `It lists ${models.length} models.`;
    },
  ]);
  return [
    [
      "Disk",
      async () => {
        const { bavail, bsize } = statfsSync(existsSync(dataDir) ? dataDir : ".");
        const free = `${((bavail * bsize) / 1e9).toFixed(1)} GB are free in ${dataDir}.`;
        return bavail * bsize < LEAST_FREE_BYTES ? fail(`Only ${free} Free some space.`) : free;
      },
    ],
    ["Redis", redisUrl && checkRedis],
    ...providers,
    ...(await readModels()).map((model): [string, Check] => [`Model ${model.name}`, () => checkModel(model)]),
    ["Default model", async () => `${(await resolveModel()).id}.`],
    [
      "Embeddings",
      () =>
        findEmbedding().then(({ embedder, problem }) => {
          if (problem) return fail(problem);
          return embedder ? `${embedder.id}.` : "None is set, so search is by keyword.";
        }),
    ],
    [
      "Plugins",
      pluginsFolder &&
        (() => readPlugins().then(({ problems }) => (problems.length > 0 ? fail(problems.join(" ")) : "They load."))),
    ],
    [
      "MCP file",
      mcpConfigFile &&
        (() =>
          readMcpConfig(mcpConfigFile).then((entries) => {
            const problems = entries.flatMap(({ name, problem }) => (problem ? `${name}: ${problem}` : []));
            return problems.length > 0 ? fail(problems.join(" ")) : `It names ${entries.length} servers.`;
          })),
    ],
    ["OpenID Connect", oidc && checkOidc],
    [
      "Jobs",
      () =>
        listDeadJobs().then(({ length }) =>
          length > 0
            ? { note: `${length} have failed for good; "parlor jobs dead" lists them.` }
            : "None has failed for good.",
        ),
    ],
  ];
}

/** Runs every check, and throws if any fails. Invalid settings have already been refused by `readSettings`. */
export async function doctor({ settings }: Invocation): Promise<void> {
  const { host, publicUrl, databaseUrl, dataDir, encryptionKey } = settings;
  let failures = 0;
  let close: (() => Promise<void>) | undefined;
  async function run(name: string, check: Check): Promise<void> {
    try {
      const found = await check();
      print(typeof found === "string" ? `ok    ${name}: ${found}` : `note  ${name}: ${found.note}`);
    } catch (error) {
      failures++;
      print(`FAIL  ${name}: ${isParlorError(error) ? error.message : loggable(error).message}`);
    }
  }

  await run("Settings", async () =>
    isLoopback(host) || publicUrl?.startsWith("https:")
      ? `Parlor serves at ${address(settings)}.`
      : { note: "It listens beyond this machine without HTTPS. Put a proxy with TLS in front, and set PARLOR_URL." },
  );
  for (const proxy of [settings.proxies.https, settings.proxies.http])
    if (proxy) await run(proxy.variable, () => checkProxy(proxy));
  await run("Database", async () => {
    const { inspectSqlite } = await import("@/db/sqlite-files");
    if (await awaitsMigration(settings))
      return { note: "An older version wrote it. Start Parlor, which migrates it, and ask again." };
    const isNew = !databaseUrl && !existsSync(sqliteFile(dataDir));
    close = await openInstallation({ ...settings, logLevel: "silent" });
    if (isNew)
      return { note: `${sqliteFile(dataDir)} is new. If your chats are in another folder, name it with --data-dir.` };
    const problem = !databaseUrl && inspectSqlite(sqliteFile(dataDir)).problem;
    if (problem) return fail(`${sqliteFile(dataDir)}: ${problem}. Restore a backup.`);
    return `${databaseUrl ? "PostgreSQL answers" : `${sqliteFile(dataDir)} is sound`}, and is ${encryptionKey ? "" : "not "}encrypted.`;
  });
  // `close` is set only if the Database check has opened the installation.
  const checks = close ? await checksOf(settings) : [];
  for (const [name, check] of checks) if (check) await run(name, check);
  await close?.();
  if (failures > 0)
    throw new ParlorError("INVALID_PARAMETER", `${failures} ${failures === 1 ? "check" : "checks"} failed.`);
}
