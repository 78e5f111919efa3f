import pinned from "./package-lock.json" with { type: "json" };
import manifest from "./package.json" with { type: "json" };

interface LockedPackage {
  version?: string;
  optional?: boolean;
  dependencies?: Record<string, string>;
}

const SCOPE = "@node-llama-cpp";
const packages = pinned.packages as Record<string, LockedPackage>;

const cpuBuilds: Record<string, string> = {
  "linux-x64": "linux-x64",
  "linux-arm64": "linux-arm64",
  "linux-arm": "linux-armv7l",
  "linux-riscv64": "linux-riscv64",
  "darwin-arm64": "mac-arm64-metal",
  "darwin-x64": "mac-x64",
  "win32-x64": "win-x64",
  "win32-arm64": "win-arm64",
};

/** The packages of the builds for a system: the CPU's, and those that exist for these kinds of GPU. */
export function buildsFor(gpus: (string | false)[], system = `${process.platform}-${process.arch}`): string[] {
  const base = cpuBuilds[system];
  if (!base) return [];
  const forGpus = gpus.flatMap((gpu) => (gpu ? [`${base}-${gpu}`, `${base}-${gpu}-ext`] : []));
  return [base, ...forGpus].map((name) => `${SCOPE}/${name}`).filter((name) => `node_modules/${name}` in packages);
}

/** The engine's manifest and lockfile with `builds` made required, so that `--omit=optional` skips the other 670 MB. */
export function lockWith(builds: string[]): { manifest: object; lock: object } {
  const locked = structuredClone(packages);
  const dependencies: Record<string, string | undefined> = { ...manifest.dependencies };
  for (const name of builds) {
    const build = locked[`node_modules/${name}`] as LockedPackage;
    delete build.optional;
    dependencies[name] = build.version;
  }
  return {
    manifest: { ...manifest, dependencies },
    lock: { ...pinned, packages: { ...locked, "": { ...locked[""], dependencies } } },
  };
}
