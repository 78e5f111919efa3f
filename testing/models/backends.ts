import { existsSync } from "node:fs";
import type { ApiClient } from "../harness/api-client.ts";
import { programs } from "./cache.ts";
import { startLlamaServer, startOllama } from "./servers.ts";
import { addModel } from "./with-engine.ts";

export const WINDOW = 1024;

// As in Ollama's library, the last message stays open if it is the model's. A converted file gets a cruder template.
const CHAT_ML =
  "{{- range $index, $_ := .Messages }}{{- $last := eq (len (slice $.Messages $index)) 1 }}" +
  "<|im_start|>{{ .Role }}\n{{ .Content }}{{ if not $last }}<|im_end|>\n" +
  '{{ else if ne .Role "assistant" }}<|im_end|>\n<|im_start|>assistant\n{{ end }}{{- end }}';

interface Served {
  /** The model's id in Parlor. */
  model: string;
  stop(): Promise<unknown>;
}

/** Runs a GGUF, and makes it known to a Parlor whose PARLOR_LOCAL_CONTEXT is `WINDOW`. */
type Serve = (api: ApiClient, file: string, kind: "chat" | "embedding") => Promise<Served>;

async function builtIn(api: ApiClient, file: string): Promise<Served> {
  return { model: (await addModel(api, file)).id, stop: async () => undefined };
}

// These two get one thread: more would wait for each other whenever another test takes a core.
const ollama: Serve = async (api, file, kind) => {
  const server = await startOllama();
  await server.create(
    kind,
    file,
    { num_thread: 1, ...(kind === "chat" && { num_ctx: WINDOW }) },
    kind === "chat" ? CHAT_ML : undefined,
  );
  await api.ok("PUT", `/providers/ollama-${kind}`, { preset: "ollama", baseUrl: server.url });
  return { model: `ollama-${kind}/${kind}:latest`, stop: server.stop };
};

const llamaServer: Serve = async (api, file, kind) => {
  const flags = kind === "chat" ? ["--ctx-size", String(WINDOW)] : ["--embedding"];
  const server = await startLlamaServer(file, ["--threads", "1", "--alias", kind, ...flags]);
  await api.ok("PUT", `/providers/llama-${kind}`, { preset: "llamacpp", baseUrl: `${server.url}/v1` });
  return { model: `llama-${kind}/${kind}`, stop: server.stop };
};

/** Those that are installed. scripts/test.js names any that is not. */
export const backends: { name: string; serve: Serve }[] = [
  { name: "the built-in engine", serve: builtIn },
  ...(existsSync(programs.ollama) ? [{ name: "Ollama", serve: ollama }] : []),
  ...(existsSync(programs.llamaServer) ? [{ name: "llama-server", serve: llamaServer }] : []),
];
