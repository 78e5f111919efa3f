import type { RateLimit } from "@/lib/base/domain/allowances";
import { slot } from "@/lib/base/process/slot";

export interface EnvironmentProvider {
  id: "openai" | "anthropic" | "google" | "ollama";
  baseUrl?: string;
  apiKey?: string;
  /** Nobody asked for this provider: it counts only while it answers. */
  guessed?: boolean;
}

export interface TraceSettings {
  /** All whose names begin with OTEL_. */
  variables: Record<string, string>;
  withContent: boolean;
}

/** For the built-in engine. What is undefined is found out from the machine and the model. */
export interface LocalSettings {
  threads: number | undefined;
  contextSize: number | undefined;
  memoryBytes: number | undefined;
  gpu: boolean;
  idleMs: number;
}

export interface Settings {
  port: number;
  host: string;
  /** The origin of `PARLOR_URL`. */
  publicUrl: string | undefined;
  dataDir: string;
  secret: string | undefined;
  encryptionKey: string | undefined;
  oldEncryptionKey: string | undefined;
  oidc: { issuer: string; clientId: string; clientSecret: string | undefined; name: string } | undefined;
  traces: TraceSettings | undefined;
  databaseUrl: string | undefined;
  redisUrl: string | undefined;
  model: string | undefined;
  providers: EnvironmentProvider[];
  local: LocalSettings;
  /** Hugging Face, or a mirror of it. */
  hub: { endpoint: string; token: string | undefined };
  /** The origins at which the first run looks for LM Studio or llama.cpp. */
  nearbyServers: string[];
  firstTokenTimeoutMs: number | undefined;
  silenceTimeoutMs: number;
  embeddingModel: string | undefined;
  maxFileMegabytes: number;
  /** The caps on reading one file. */
  readTimeoutMs: number;
  readMegabytes: number;
  logLevel: string;
  pluginsFolder: string | undefined;
  mcpConfigFile: string | undefined;
  /** Each is a host, or a host and a port. */
  allowedPrivateHosts: string[];
  rateLimit: RateLimit;
  /** For each user: the runs that somebody waits for, and the tasks. */
  maxConcurrent: number;
  tasksAtOnce: number;
  /** How long a call that is not streamed may take. */
  callTimeoutMs: number;
}

export const settingsSlot = slot<Settings>("settings");
export const settings = settingsSlot.get;

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);
}

/** Where a browser finds this installation. */
export function address({ publicUrl, host, port }: Settings): string {
  if (publicUrl) return publicUrl;
  if (host === "0.0.0.0" || host === "::") return `http://127.0.0.1:${port}`;
  return `http://${host.includes(":") ? `[${host}]` : host}:${port}`;
}
