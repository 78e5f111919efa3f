import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { spawn } from "cross-spawn";
import { buildsFor, lockWith } from "./builds";
import { Fault, messageOf } from "./fault";
import { ENTRY_FILE, importLibrary } from "./library";

const SCRATCH_PREFIX = "installing-";
const ABANDONED_MS = 24 * 3_600_000;
// "npm start" sets these variables for Parlor's own package, so they must not reach the engine's npm.
const INHERITED = /^npm_(package|lifecycle|config_(local_prefix|prefix|global|omit|include|location|dry_run)$)/i;

let npm: ChildProcess | undefined;

export function stopInstalling(): void {
  npm?.kill("SIGKILL");
}

/** npm checks each package against the lockfile's hash, and knows the user's registry and proxy. No script is run. */
async function installPackages(folder: string, builds: string[]): Promise<void> {
  const { manifest, lock } = lockWith(builds);
  await writeFile(join(folder, "package.json"), JSON.stringify(manifest));
  await writeFile(join(folder, "package-lock.json"), JSON.stringify(lock));
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)));
  const flags = ["--omit=optional", "--ignore-scripts", "--no-audit", "--no-fund", "--no-update-notifier"];
  const retryFlags = ["--fetch-retries=1", "--fetch-retry-mintimeout=2000"];
  const child: ChildProcess = spawn("npm", ["ci", ...flags, ...retryFlags, "--prefer-offline", "--loglevel=error"], {
    cwd: folder,
    env: env as NodeJS.ProcessEnv,
    stdio: ["ignore", "ignore", "pipe"],
  });
  npm = child;
  let errorOutput = "";
  child.stderr?.setEncoding("utf8").on("data", (text: string) => (errorOutput += text));
  const [status] = await once(child, "close").catch(() => Promise.reject(new Fault("install", "npm was not found")));
  if (status !== 0) throw new Fault("install", /\bcode (\S+)/.exec(errorOutput)?.[1] ?? errorOutput.slice(0, 200));
}

/** On Linux, look for a device: many servers have a GPU driver's library but no card. */
function mayHaveGraphicsCard(): boolean {
  return process.platform !== "linux" || ["/dev/dri", "/dev/nvidia0", "/dev/dxg"].some((device) => existsSync(device));
}

async function removeAbandoned(parent: string): Promise<void> {
  for (const name of await readdir(parent)) {
    const path = join(parent, name);
    const isAbandoned = name.startsWith(SCRATCH_PREFIX) && Date.now() - (await stat(path)).mtimeMs > ABANDONED_MS;
    if (isAbandoned) await rm(path, { recursive: true, force: true });
  }
}

/** Installs node-llama-cpp with the builds that suit this machine. `folder` appears only once it is complete. */
export async function install(folder: string, gpu: boolean): Promise<null> {
  const cpuBuilds = buildsFor([]);
  if (cpuBuilds.length === 0) throw new Fault("unsupported-system", `${process.platform} on ${process.arch}`);
  await mkdir(dirname(folder), { recursive: true });
  await removeAbandoned(dirname(folder)).catch(() => undefined);
  const scratch = await mkdtemp(join(dirname(folder), SCRATCH_PREFIX));
  try {
    await writeFile(join(scratch, ENTRY_FILE), 'export * from "node-llama-cpp";\n');
    await installPackages(scratch, cpuBuilds);
    if (gpu && mayHaveGraphicsCard()) {
      const library = await importLibrary(scratch);
      const builds = buildsFor(await library.getLlamaGpuTypes("supported"));
      if (builds.length > cpuBuilds.length) await installPackages(scratch, builds);
    }
    await rename(scratch, folder);
  } catch (error) {
    // Another process has installed it meanwhile.
    if (existsSync(folder)) return null;
    throw error instanceof Fault ? error : new Fault("install", messageOf(error));
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
  return null;
}
