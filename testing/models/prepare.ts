// Puts the engine, the servers and the models of the real suite into the cache. Arguments name further sizes of SmolLM2.
// What cannot be had is left out, and printed as JSON for scripts/test.js to report.
import { createWriteStream, existsSync } from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { Program, temporaryFolder } from "../harness/programs.ts";
import {
  CACHE,
  CHAT_REPOSITORY,
  EMBEDDING_REPOSITORY,
  ENGINE_HOME,
  ggufOf,
  programs,
  testModels,
  WHISPER_FILE,
  WHISPER_REPOSITORY,
} from "./cache.ts";
import { convertBert } from "./convert-bert.ts";
import { convertWhisper, WHISPER_FILES } from "./convert-whisper.ts";
import { puppet } from "./puppet.ts";
import { startOllama } from "./servers.ts";
import { createWithEngine, fileWith, npmVariables } from "./with-engine.ts";

const HUB = process.env.HF_ENDPOINT || "https://huggingface.co";
const WEIGHT_FILES = ["config.json", "tokenizer.json", "model.safetensors"];
const CHAT_FILES = [...WEIGHT_FILES, "tokenizer_config.json", "generation_config.json", "special_tokens_map.json"];

/** Each server has a prefix of its own: in a shared one, Ollama crashes when it loads a model. */
async function installServer(program: string, specification: string): Promise<void> {
  const prefix = dirname(dirname(program));
  await rm(prefix, { recursive: true, force: true });
  await new Program("micromamba", ["create", "-y", "-q", "-p", prefix, "-c", "conda-forge", specification]).output();
}

async function download(repository: string, files: string[]): Promise<string> {
  const folder = temporaryFolder();
  for (const file of files) {
    const { ok, status, body } = await fetch(`${HUB}/${repository}/resolve/main/${file}`);
    if (!ok || !body) throw new Error(`HTTP ${status} for ${file}`);
    await mkdir(dirname(join(folder, file)), { recursive: true });
    await pipeline(body, createWriteStream(join(folder, file)));
  }
  return folder;
}

async function quantize(source: string, target: string, flags: string[] = []): Promise<void> {
  await new Program(programs.quantize, [...flags, source, `${target}.part`, "Q8_0"]).output();
  await rename(`${target}.part`, target);
}

async function makeChatModel(repository: string): Promise<void> {
  const folder = await download(repository, CHAT_FILES);
  const ollama = await startOllama();
  try {
    // Ollama does not know SmolLM's way of splitting text, and would leave "it's" in three tokens.
    const splitting = ["--override-kv", "tokenizer.ggml.pre=str:smollm"];
    await quantize(await ollama.create("converted", folder), ggufOf(repository), splitting);
  } finally {
    await ollama.stop();
  }
}

async function makeEmbeddingModel(repository: string): Promise<void> {
  const folder = await download(repository, [...WEIGHT_FILES, "1_Pooling/config.json"]);
  const converted = join(folder, "model.gguf");
  await writeFile(converted, convertBert(folder));
  await quantize(converted, ggufOf(repository));
}

async function makeWhisper(): Promise<void> {
  await writeFile(`${WHISPER_FILE}.part`, convertWhisper(await download(WHISPER_REPOSITORY, WHISPER_FILES)));
  await rename(`${WHISPER_FILE}.part`, WHISPER_FILE);
}

/** Parlor fetches its engine along with its first model, and does nothing where the pinned version is there. */
async function installEngine(): Promise<void> {
  await mkdir(join(ENGINE_HOME, "engine"), { recursive: true });
  const parlor = await createWithEngine(npmVariables());
  await parlor.run(["model", "add", fileWith("first.gguf", puppet({}))]).output();
}

const missing: string[] = [];

async function provide(what: string, path: string, loss: string, make: () => Promise<void>): Promise<void> {
  if (existsSync(path)) return;
  console.error(`Fetching ${what}…`);
  await make().catch((error: Error) => {
    console.error(`!!! COULD NOT GET ${what}: ${error.message}`);
    missing.push(`${what}. ${loss}`);
  });
}

await mkdir(join(CACHE, "models"), { recursive: true });
await installEngine();
await provide("llama.cpp", programs.llamaServer, "Nothing ran through llama-server.", () =>
  installServer(programs.llamaServer, "llama.cpp=9222=cpu*"),
);
await provide("Ollama", programs.ollama, "Nothing ran through Ollama.", () =>
  installServer(programs.ollama, "ollama=0.24.0=cpu*"),
);
await provide(EMBEDDING_REPOSITORY, ggufOf(EMBEDDING_REPOSITORY), "No trained model searched by meaning.", () =>
  makeEmbeddingModel(EMBEDDING_REPOSITORY),
);
const unheard = "No real model heard any speech.";
await provide("whisper.cpp", programs.whisperServer, unheard, () =>
  installServer(programs.whisperServer, "whisper.cpp=1.8.3"),
);
await provide("Flite", programs.flite, unheard, () => installServer(programs.flite, "flite"));
await provide(WHISPER_REPOSITORY, WHISPER_FILE, unheard, makeWhisper);
const fallback = "No trained model replied. Only the protocols were tested, on noise.gguf if PARLOR_TEST_DATA has it.";
for (const repository of [CHAT_REPOSITORY, ...process.argv.slice(2)])
  await provide(repository, ggufOf(repository), fallback, () => makeChatModel(repository));
console.log(JSON.stringify({ hasChatModel: Boolean(testModels().chat), missing }));
