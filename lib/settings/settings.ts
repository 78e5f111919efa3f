import { slot } from "@/lib/process/slot";

export interface EnvironmentProvider {
  id: "openai" | "anthropic" | "google" | "ollama";
  baseUrl?: string;
  apiKey?: string;
  /** Nobody asked for this provider: it counts only while it answers. */
  guessed?: boolean;
}

export interface Settings {
  port: number;
  host: string;
  /** The origin of `PARLOR_URL`. */
  publicUrl: string | undefined;
  dataDir: string;
  secret: string | undefined;
  databaseUrl: string | undefined;
  redisUrl: string | undefined;
  model: string | undefined;
  providers: EnvironmentProvider[];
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
