import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type * as NodeLlamaCpp from "node-llama-cpp";
import { Fault, messageOf } from "./fault";

/** The node-llama-cpp module, which the engine's code calls "the library". */
export type Library = typeof NodeLlamaCpp;

/** The file in an engine's folder that exports the library. */
export const ENTRY_FILE = "index.js";

/** The library is not part of Parlor's package: it is loaded from where it was installed. */
export function importLibrary(folder: string): Promise<Library> {
  return import(pathToFileURL(join(folder, ENTRY_FILE)).href) as Promise<Library>;
}

let firstError: string | undefined;

/** Returns and clears the first error that llama.cpp logged. Only its log says why it refused a file. */
export function takeLoggedError(): string | undefined {
  const error = firstError;
  firstError = undefined;
  return error;
}

/** With `gpu`, uses the first build that this machine can run, trying the CPU build last. Never compiles a build. */
export function startLlama(library: Library, gpu: boolean): Promise<NodeLlamaCpp.Llama> {
  return library
    .getLlama({
      build: "never",
      gpu: gpu ? "auto" : false,
      progressLogs: false,
      logLevel: library.LlamaLogLevel.error,
      logger: (_level, message) => void (firstError ??= message.trim()),
    })
    .catch((error: unknown) => Promise.reject(new Fault("unsupported-system", messageOf(error))));
}
