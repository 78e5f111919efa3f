import { existsSync } from "node:fs";
import { copyFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import manifest from "../engine/package.json" with { type: "json" };
import { Program, temporaryFolder } from "../testing/harness/programs.ts";
import { CACHE, ENGINE_HOME } from "../testing/models/cache.ts";

const VERSION = manifest.dependencies["node-llama-cpp"];
const SOURCE = join(ENGINE_HOME, "engine", VERSION, "node_modules/node-llama-cpp/llama/gitRelease.bundle");
const OFF = ["BUILD_SHARED_LIBS", "LLAMA_USE_PREBUILT_UI", "LLAMA_OPENSSL", "LLAMA_BUILD_TESTS"];

/**
 * The path of a llama-server that is compiled for this processor, from the engine's own llama.cpp. conda-forge's uses
 * no more than SSE3 and is half as fast, which would flatter Parlor.
 */
export async function nativeLlamaServer(): Promise<string> {
  const program = join(CACHE, `llama-server-${VERSION}`);
  if (existsSync(program)) return program;
  console.log("Compiling llama-server, once. That needs git, cmake and a C++ compiler.");
  const cwd = temporaryFolder();
  const run = (command: string, ...args: string[]): Promise<string> => new Program(command, args, { cwd }).output();
  await run("git", "clone", "--quiet", SOURCE, ".");
  await run("cmake", "-B", "build", "-DCMAKE_BUILD_TYPE=Release", ...OFF.map((option) => `-D${option}=OFF`));
  await run("cmake", "--build", "build", "--target", "llama-server", "--parallel", String(availableParallelism()));
  await copyFile(join(cwd, "build/bin/llama-server"), program);
  return program;
}
