import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { resolve } from "node:path";
import { parseEnv } from "node:util";
import envPaths from "env-paths";
import type { RateLimit } from "@/lib/base/domain/allowances";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { unicodeEncodingOf } from "@/lib/base/text/unicode-encoding";
import type { SettingName } from "./known-settings";
import { ollamaBaseUrl } from "./ollama-host";
import { readOidc } from "./read-oidc";
import { readProxies } from "./read-proxies";
import type { EnvironmentProvider, Settings, TraceSettings } from "./settings";

export type Variables = Record<string, string | undefined>;

const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"];
const MIN_SECRET_LENGTH = 16;
// The default addresses of LM Studio and llama.cpp.
const USUAL_SERVERS = ["http://127.0.0.1:1234", "http://127.0.0.1:8080"];

/** Reads a `.env` file as editors and PowerShell save it: UTF-8, UTF-16 or Windows-1252. */
export function readEnvFile(file: string): Variables {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // Python's virtual environments are often folders named .env.
    if (code === "ENOENT" || code === "EISDIR") return {};
    throw new ParlorError("INVALID_PARAMETER", `${resolve(file)} cannot be read (${code}).`);
  }
  const unicode = unicodeEncodingOf(bytes);
  const encoding = unicode === "utf-8" && !isUtf8(bytes) ? "windows-1252" : unicode;
  return parseEnv(new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n"));
}

/** The first source that has a name wins. An empty value counts as none. */
export function readSettings(...sources: Variables[]): Settings {
  const text = (name: SettingName): string | undefined => sources.map((source) => source[name]?.trim()).find(Boolean);

  /** Parses a setting if it is set. Throws if `parse` returns false or undefined, quoting the value only if `shown`. */
  function checked<Value>(
    name: SettingName,
    expected: string,
    parse: (value: string) => Value | false | undefined,
    shown = true,
  ): Value | undefined {
    const value = text(name);
    if (value === undefined) return undefined;
    const parsed = parse(value);
    if (parsed !== false && parsed !== undefined) return parsed;
    throw new ParlorError("INVALID_PARAMETER", `${name} must be ${expected}${shown ? `, not "${value}"` : ""}.`);
  }
  // A URL may hold a password, so the error does not quote it.
  const url = (name: SettingName, scheme: RegExp, example: string): string | undefined =>
    checked(
      name,
      `a URL such as ${example}`,
      (value) => scheme.test(URL.parse(value)?.protocol ?? "") && value.replace(/\/+$/, ""),
      false,
    );
  const seconds = (name: SettingName): number | undefined =>
    checked(
      name,
      "a number of seconds, above 0 and at most 86400",
      (value) => Number(value) > 0 && Number(value) <= 86_400 && Number(value) * 1000,
    );

  const wholeNumber = (name: SettingName, least: number, most: number): number | undefined =>
    checked(
      name,
      `a number from ${least} to ${most}`,
      (value) => /^\d+$/.test(value) && +value >= least && +value <= most && +value,
    );

  const token = (name: SettingName): string | undefined =>
    checked(name, "a key with no spaces or special characters", (value) => /^[!-~]+$/.test(value) && value, false);

  const providers: EnvironmentProvider[] = [];
  for (const [id, prefix] of [
    ["openai", "OPENAI"],
    ["anthropic", "ANTHROPIC"],
    ["google", "GOOGLE_GENERATIVE_AI"],
  ] as const) {
    const apiKey = token(`${prefix}_API_KEY`);
    const baseUrl = url(`${prefix}_BASE_URL`, /^https?:$/, "https://example.com/v1");
    const isOpenAiCompatible = baseUrl && id === "openai";
    if (apiKey || isOpenAiCompatible) providers.push({ id, apiKey, baseUrl });
  }
  if (text("OLLAMA_HOST")?.toLowerCase() !== "off") {
    const baseUrl = checked("OLLAMA_HOST", 'an address such as 127.0.0.1:11434, or "off"', ollamaBaseUrl, false);
    providers.push({ id: "ollama", baseUrl, guessed: !baseUrl });
  }

  const key = (name: SettingName): string | undefined =>
    checked(
      name,
      '64 hex digits, such as "openssl rand -hex 32" prints',
      (value) => /^[\da-f]{64}$/i.test(value) && value,
      false,
    );
  const otelNames = sources
    .flatMap((source) => Object.keys(source))
    .filter((name): name is "OTEL_…" => name.startsWith("OTEL_"))
    .filter(text);
  const localMegabytes = wholeNumber("PARLOR_LOCAL_MEMORY_MB", 1, 10_000_000);
  const maxConcurrent = wholeNumber("PARLOR_MAX_CONCURRENT", 1, 100_000) ?? 10;

  return {
    port: wholeNumber("PORT", 1, 65_535) ?? 3000,
    host: checked("HOST", "a host name or an IP address", parseHost) ?? "127.0.0.1",
    publicUrl: checked("PARLOR_URL", "an address with no path, such as https://chat.example.com", parseOrigin),
    dataDir: resolve(text("PARLOR_DATA_DIR") ?? envPaths("parlor", { suffix: "" }).data),
    secret: checked(
      "PARLOR_SECRET",
      `at least ${MIN_SECRET_LENGTH} characters long`,
      (value) => value.length >= MIN_SECRET_LENGTH && value,
      false,
    ),
    encryptionKey: key("PARLOR_ENCRYPTION_KEY"),
    oldEncryptionKey: key("PARLOR_OLD_ENCRYPTION_KEY"),
    oidc: readOidc(text),
    traces: tracesOf(Object.fromEntries(otelNames.map((name) => [name, text(name) ?? ""]))),
    databaseUrl: url("DATABASE_URL", /^postgres(ql)?:$/, "postgres://user:password@host/parlor"),
    redisUrl: url("REDIS_URL", /^rediss?:$/, "redis://host:6379"),
    model: checked(
      "PARLOR_MODEL",
      "provider/model, such as openai/gpt-4o",
      (value) => /^[^/]+\/./.test(value) && value,
    ),
    providers,
    local: {
      threads: wholeNumber("PARLOR_LOCAL_THREADS", 1, 512),
      contextSize: wholeNumber("PARLOR_LOCAL_CONTEXT", 256, 10_000_000),
      memoryBytes: localMegabytes && localMegabytes * 1e6,
      gpu:
        checked("PARLOR_LOCAL_GPU", '"auto" or "off"', (value) => /^(auto|off)$/.exec(value.toLowerCase())?.[0]) !==
        "off",
      idleMs: seconds("PARLOR_LOCAL_IDLE") ?? 600_000,
    },
    hub: {
      endpoint: url("HF_ENDPOINT", /^https?:$/, "https://huggingface.co") ?? "https://huggingface.co",
      token: token("HF_TOKEN"),
    },
    nearbyServers:
      checked(
        "PARLOR_NEARBY_SERVERS",
        'addresses with commas between, such as 127.0.0.1:1234, or "off"',
        parseNearby,
      ) ?? USUAL_SERVERS,
    pluginsFolder: checked("PARLOR_PLUGINS", "a folder", resolve),
    mcpConfigFile: checked("PARLOR_MCP_CONFIG", "a file", resolve),
    allowedPrivateHosts:
      checked("PARLOR_ALLOW_PRIVATE_URLS", "hosts with commas between, such as wiki.lan,10.0.0.5:8080", parseHosts) ??
      [],
    proxies: readProxies(sources),
    firstTokenTimeoutMs: seconds("PARLOR_FIRST_TOKEN_TIMEOUT"),
    silenceTimeoutMs: seconds("PARLOR_SILENCE_TIMEOUT") ?? 180_000,
    embeddingModel: checked(
      "PARLOR_EMBEDDING_MODEL",
      "provider/model, such as ollama/nomic-embed-text",
      (value) => /^[^/]+\/./.test(value) && value,
    ),
    maxFileMegabytes: wholeNumber("PARLOR_MAX_FILE_MB", 1, 500) ?? 50,
    ocrFolder: checked("PARLOR_OCR_LANGUAGES", "a folder", (path) => (existsSync(path) ? resolve(path) : undefined)),
    readTimeoutMs: seconds("PARLOR_READ_TIMEOUT") ?? 120_000,
    readMegabytes: wholeNumber("PARLOR_READ_MEMORY_MB", 128, 65_536) ?? 1500,
    rateLimit: checked("PARLOR_RATE_LIMIT", 'written as 60/minute,10000/day, or "off"', parseRateLimit) ?? {
      minute: 60,
      day: 10_000,
    },
    maxConcurrent,
    tasksAtOnce: Math.min(maxConcurrent, wholeNumber("PARLOR_TASKS_AT_ONCE", 1, 50) ?? 4),
    callTimeoutMs: seconds("PARLOR_CALL_TIMEOUT") ?? 600_000,
    logLevel:
      checked("PARLOR_LOG_LEVEL", `one of ${LOG_LEVELS.join(", ")}`, (value) =>
        LOG_LEVELS.find((level) => level === value.toLowerCase()),
      ) ?? "info",
  };
}

function parseHost(value: string): string | false {
  const host = value.replace(/^\[(.*)\]$/, "$1");
  return (isIP(host) !== 0 || /^[\w.-]+$/.test(host)) && host;
}

function parseOrigin(value: string): string | false {
  const url = URL.parse(value);
  return url !== null && /^https?:$/.test(url.protocol) && url.pathname === "/" && url.origin;
}

/** Hosts are normalized by the URL parser, so that they compare equal to a request's `hostname`. */
function parseHosts(value: string): string[] | false {
  const hosts = value
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((entry) => {
      const bare = isIP(entry) === 6 ? `[${entry}]` : entry.replace(/^https?:\/\//i, "").replace(/\/$/, "");
      const hostname = /[*/@]/.test(bare) ? undefined : URL.parse(`http://${bare}`)?.hostname;
      return hostname && hostname + (/:\d+$/.exec(bare)?.[0] ?? "");
    });
  return hosts.every((host): host is string => Boolean(host)) && hosts;
}

function parseNearby(value: string): string[] | false {
  if (value.toLowerCase() === "off") return [];
  const entries = value.split(/[\s,]+/).filter(Boolean);
  const origins = entries.map((entry) => parseOrigin(entry.includes("://") ? entry : `http://${entry}`));
  return origins.every((origin) => origin !== false) && origins;
}

function parseRateLimit(value: string): RateLimit | false {
  if (value.toLowerCase() === "off") return {};
  const entries = value
    .split(",")
    .map((entry) => /^\s*([1-9]\d{0,8})\s*\/\s*(minute|day)\s*$/.exec(entry.toLowerCase()));
  const limit: RateLimit = Object.fromEntries(
    entries.flatMap((entry) => (entry ? [[entry[2], Number(entry[1])]] : [])),
  );
  return Object.keys(limit).length === entries.length && limit;
}

function tracesOf(variables: Record<string, string>): TraceSettings | undefined {
  const isTrue = (name: string): boolean => variables[name]?.toLowerCase() === "true";
  const hasEndpoint = variables.OTEL_EXPORTER_OTLP_ENDPOINT ?? variables.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT;
  const wantsOtlp = variables.OTEL_TRACES_EXPORTER?.includes("otlp") ?? hasEndpoint;
  if (isTrue("OTEL_SDK_DISABLED") || !wantsOtlp) return undefined;
  const protocol = variables.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL ?? variables.OTEL_EXPORTER_OTLP_PROTOCOL;
  if (protocol === "grpc")
    throw new ParlorError(
      "INVALID_PARAMETER",
      "OTEL_EXPORTER_OTLP_PROTOCOL must be http/protobuf or http/json: Parlor does not speak gRPC.",
    );
  return { variables, withContent: isTrue("OTEL_INSTRUMENTATION_GENAI_CAPTURE_MESSAGE_CONTENT") };
}
