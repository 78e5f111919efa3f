import { execFileSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ApiClient } from "../harness/api-client.ts";
import { backOff } from "../harness/back-off.ts";
import { Parlor, type Variables } from "../harness/parlor.ts";
import { temporaryFolder } from "../harness/programs.ts";
import { ENGINE_HOME } from "./cache.ts";

/** What npm needs to find its registry and its cache. */
export const npmVariables = (): Variables =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => /^(HOME|NODE_EXTRA_CA_CERTS|\w+_PROXY)$/i.test(name)),
  );

/** An installation that has the cache's engine, so that no test waits for npm. */
export async function createWithEngine(settings: Variables = {}): Promise<Parlor> {
  const parlor = await Parlor.create({ PARLOR_LOCAL_GPU: "off", ...settings });
  symlinkSync(join(ENGINE_HOME, "engine"), join(parlor.settings.PARLOR_DATA_DIR as string, "engine"));
  return parlor;
}

export function fileWith(name: string, content: Buffer | string): string {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** Adds a model, and returns it once it is ready or has failed. */
export async function addModel(api: ApiClient, source: string, useForSearch = false): ReturnType<ApiClient["ok"]> {
  return settled(api, (await api.ok("POST", "/local-models", { source, useForSearch })).name);
}

export async function settled(api: ApiClient, name: string): ReturnType<ApiClient["ok"]> {
  for (const pause = backOff(); ; await pause()) {
    const model = await api.ok("GET", `/local-models/${encodeURIComponent(name)}`);
    if (model.status !== "adding") return model;
  }
}

function processes(): { pid: number; parent: number; state: string }[] {
  const lines = execFileSync("ps", ["-A", "-o", "pid=,ppid=,state="], { encoding: "utf8" }).trim().split("\n");
  return lines
    .map((line) => line.trim().split(/\s+/))
    .map(([pid, parent, state]) => ({ pid: Number(pid), parent: Number(parent), state }))
    .filter(({ state }) => !state.startsWith("Z"));
}

export const childrenOf = ({ server }: Parlor): number[] =>
  processes().flatMap(({ pid, parent }) => (parent === server.child.pid ? pid : []));

export const isRunning = (sought: number): boolean => processes().some(({ pid }) => pid === sought);

/** From the debug log: how many tokens each prompt had, and how many of them the engine had read before. */
export function readings({ server }: Parlor): { inputTokens: number; cachedTokens: number }[] {
  const lines = server.stderr.split("\n").filter((line) => line.includes("the built-in engine has replied"));
  return lines.map((line) => JSON.parse(line));
}
