import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** Servers, models and the engine are kept between runs, outside the checkout. */
export const CACHE = process.env.PARLOR_TEST_CACHE || join(homedir(), ".cache", "parlor-tests");

/** A data folder in which Parlor has installed its engine. */
export const ENGINE_HOME = join(CACHE, "parlor");

export const programs = {
  ollama: join(CACHE, "ollama", "bin", "ollama"),
  llamaServer: join(CACHE, "llama", "bin", "llama-server"),
  quantize: join(CACHE, "llama", "bin", "llama-quantize"),
  whisperServer: join(CACHE, "whisper", "bin", "whisper-server"),
  /** A speech synthesiser, which gives Whisper something to hear. */
  flite: join(CACHE, "flite", "bin", "flite"),
};

export const CHAT_REPOSITORY = "HuggingFaceTB/SmolLM2-360M-Instruct";
export const EMBEDDING_REPOSITORY = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2";

export const WHISPER_REPOSITORY = "openai/whisper-tiny";
export const WHISPER_FILE = join(CACHE, "models", "whisper-tiny.bin");

export const hasWhisper = (): boolean => [programs.whisperServer, programs.flite, WHISPER_FILE].every(existsSync);

export const ggufOf = (repository: string): string => join(CACHE, "models", `${repository.split("/")[1]}-Q8_0.gguf`);

export interface TestModels {
  /** A trained model, else one with random weights, else none. */
  chat: string | undefined;
  isTrained: boolean;
  embedding: string | undefined;
  /** A model with random weights, which hardly ever stops. */
  noise: string | undefined;
}

export function testModels(): TestModels {
  const ifThere = (path: string): string | undefined => (existsSync(path) ? path : undefined);
  const trained = ifThere(ggufOf(CHAT_REPOSITORY));
  const noise = ifThere(resolve(process.env.PARLOR_TEST_DATA ?? "", "engine", "noise.gguf"));
  return {
    noise,
    chat: trained ?? noise,
    isTrained: Boolean(trained),
    embedding: ifThere(ggufOf(EMBEDDING_REPOSITORY)),
  };
}
