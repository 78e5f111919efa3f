import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../harness/free-port.ts";
import { Program, temporaryFolder } from "../harness/programs.ts";
import { programs, WHISPER_FILE } from "./cache.ts";

export interface ModelServer {
  url: string;
  program: Program;
  stop(): Promise<unknown>;
}

export interface OllamaServer extends ModelServer {
  /** From a GGUF, or from a folder of safetensors. Returns the path of the GGUF that Ollama keeps. */
  create(name: string, source: string, parameters?: Record<string, number>, template?: string): Promise<string>;
}

async function untilAnswered(url: string, program: Program): Promise<void> {
  while (
    !(await fetch(url).then(
      ({ ok }) => ok,
      () => false,
    ))
  ) {
    if (program.child.exitCode !== null) throw new Error(`${program.child.spawnfile} has ended:\n${program.stderr}`);
    await sleep(50);
  }
}

/** A real Ollama on loopback, with a home of its own and no cloud. */
export async function startOllama(settings: Record<string, string> = {}): Promise<OllamaServer> {
  const home = temporaryFolder();
  const host = `127.0.0.1:${await freePort()}`;
  const env = { PATH: process.env.PATH, HOME: home, OLLAMA_HOST: host, OLLAMA_NO_CLOUD: "1", ...settings };
  const run = (...args: string[]): Program =>
    new Program(programs.ollama, args, { env: env as unknown as NodeJS.ProcessEnv });
  const program = run("serve");
  const url = `http://${host}`;
  await untilAnswered(url, program);

  async function create(
    name: string,
    source: string,
    parameters: Record<string, number> = {},
    template?: string,
  ): Promise<string> {
    const modelfile = join(home, "Modelfile");
    const lines = Object.entries(parameters).map(([parameter, value]) => `PARAMETER ${parameter} ${value}`);
    if (template) lines.push(`TEMPLATE """${template}"""`);
    await writeFile(modelfile, [`FROM ${source}`, ...lines].join("\n"));
    await run("create", name, "-f", modelfile).output();
    return /^FROM (\/.*)$/m.exec(await run("show", name, "--modelfile").output())?.[1] ?? "";
  }
  // SIGTERM lets it end the processes that run its models.
  return { url, program, create, stop: () => program.stop("SIGTERM") };
}

/** A real llama-server on loopback, with one model. */
export async function startLlamaServer(
  file: string,
  flags: string[],
  command = programs.llamaServer,
): Promise<ModelServer> {
  const port = String(await freePort());
  const args = ["--model", file, "--host", "127.0.0.1", "--port", port, "--offline", ...flags];
  const env = { PATH: process.env.PATH, HOME: temporaryFolder() };
  const program = new Program(command, args, { env: env as unknown as NodeJS.ProcessEnv });
  const url = `http://127.0.0.1:${port}`;
  await untilAnswered(`${url}/health`, program);
  return { url, program, stop: () => program.stop() };
}

/** A real Whisper on loopback, at the path that OpenAI's API has for it. */
export async function startWhisper(): Promise<ModelServer> {
  const port = String(await freePort());
  const place = ["--host", "127.0.0.1", "--port", port, "--inference-path", "/v1/audio/transcriptions"];
  const args = ["--model", WHISPER_FILE, "--threads", "2", "--no-gpu", ...place];
  const program = new Program(programs.whisperServer, args, { cwd: temporaryFolder() });
  const url = `http://127.0.0.1:${port}`;
  await untilAnswered(`${url}/health`, program);
  return { url, program, stop: () => program.stop() };
}

/** A WAV file in which a synthetic voice says the words. */
export async function spoken(words: string): Promise<Buffer> {
  const file = join(temporaryFolder(), "speech.wav");
  await new Program(programs.flite, ["-voice", "rms", "-t", words, "-o", file]).output();
  return readFile(file);
}
