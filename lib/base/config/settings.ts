import type { RateLimit } from "@/lib/base/domain/allowances";
import { slot } from "@/lib/base/process/slot";

/** A model provider that is configured by environment variables. */
export interface EnvironmentProvider {
  id: "openai" | "anthropic" | "google" | "ollama";
  /** Absent: the preset's address. */
  baseUrl?: string;
  apiKey?: string;
  /** Not configured, only assumed at its default address. Such a provider is offered only while it responds. */
  guessed?: boolean;
}

/** The configuration of OpenTelemetry tracing. */
export interface TraceSettings {
  /** Every variable whose name begins with OTEL_. */
  variables: Record<string, string>;
  /** Whether spans may include prompts and replies. */
  withContent: boolean;
}

/** Settings of the built-in engine. An undefined value is derived from the machine and the model. */
export interface LocalSettings {
  threads: number | undefined;
  /** In tokens. */
  contextSize: number | undefined;
  /** The most memory that one model may use. */
  memoryBytes: number | undefined;
  gpu: boolean;
  /** How long an unused model stays loaded. */
  idleMs: number;
}

/** An HTTP proxy for connections that leave this machine. */
export interface ProxyServer {
  /** The variable that named it, as it was spelled. */
  variable: string;
  /** Holds no credentials. */
  origin: string;
  credentials: { user: string; password: string } | undefined;
}

/** A proxy variable whose value Parlor cannot use. */
export interface UnusableProxy {
  variable: string;
  /** A clause that names the variable, and does not quote its value. */
  problem: string;
}

/** The proxies for http and for https addresses. */
export interface ProxySettings {
  http: ProxyServer | UnusableProxy | undefined;
  https: ProxyServer | UnusableProxy | undefined;
  /** The entries of NO_PROXY, in lower case. */
  exempt: string[];
}

/** An OpenID Connect provider, and what its claims mean here. */
export interface OidcSettings {
  issuer: string;
  clientId: string;
  clientSecret: string | undefined;
  /** For the button. */
  name: string;
  scopes: string[];
  /** Whether every address that the issuer gives counts as verified. */
  trustsEmail: boolean;
  /** The claim that lists a user's groups: its name, or a path with dots. */
  groupsClaim: string;
  /** Empty: the provider has no say in roles. */
  adminGroups: string[];
  /** `workspace` is a name or an id. */
  workspaceGroups: { group: string; workspace: string }[];
}

/** The validated configuration of this process. known-settings.ts describes the variables that it is read from. */
export interface Settings {
  port: number;
  host: string;
  /** The origin of `PARLOR_URL`. */
  publicUrl: string | undefined;
  /** An absolute path. */
  dataDir: string;
  /** Undefined: the secret is read from the data folder, or generated there. */
  secret: string | undefined;
  /** 64 hex digits. Undefined: content is not encrypted at rest. */
  encryptionKey: string | undefined;
  /** The previous key. Only `parlor encrypt` uses it. */
  oldEncryptionKey: string | undefined;
  oidc: OidcSettings | undefined;
  /** Undefined: tracing is off. */
  traces: TraceSettings | undefined;
  /** A PostgreSQL URL. Undefined: SQLite, in the data folder. */
  databaseUrl: string | undefined;
  redisUrl: string | undefined;
  /** The default model, as `provider/model`, unless Settings, Models names one. */
  model: string | undefined;
  providers: EnvironmentProvider[];
  local: LocalSettings;
  /** Hugging Face, or a mirror of it. */
  hub: { endpoint: string; token: string | undefined };
  /** The origins at which the first run looks for LM Studio or llama.cpp. */
  nearbyServers: string[];
  /** Undefined: the default, which depends on whether the provider is local. */
  firstTokenTimeoutMs: number | undefined;
  /** The longest gap between two tokens. */
  silenceTimeoutMs: number;
  embeddingModel: string | undefined;
  maxFileMegabytes: number;
  /** With `readMegabytes`, the time and memory that parsing one uploaded file may take. */
  readTimeoutMs: number;
  readMegabytes: number;
  /** A folder with Tesseract's data for further languages. */
  ocrFolder: string | undefined;
  logLevel: string;
  pluginsFolder: string | undefined;
  mcpConfigFile: string | undefined;
  /** The private hosts that outbound requests may reach, each as `host` or `host:port`. */
  allowedPrivateHosts: string[];
  proxies: ProxySettings;
  rateLimit: RateLimit;
  /** How many runs that a caller waits for may be active at once, per user. */
  maxConcurrent: number;
  /** How many tasks may be active at once, per user. Never more than `maxConcurrent`. */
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
