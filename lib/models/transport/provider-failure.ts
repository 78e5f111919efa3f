import type { IncomingHttpHeaders } from "node:http";
import { type ErrorCode, isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Endpoint } from "@/lib/models/model";

interface Kind {
  code: ErrorCode;
  retry: boolean;
  problem: string;
  advice: string;
}

const failed = (problem: string, advice: string): Kind => ({
  code: "GENERATION_FAILED",
  retry: false,
  problem,
  advice,
});
const unavailable = (problem: string, advice: string): Kind => ({
  code: "MODEL_UNAVAILABLE",
  retry: true,
  problem,
  advice,
});

const kinds = {
  "bad-key": failed("refused the API key", "Check the key in Settings or in the environment."),
  "bad-url": failed(
    "does not answer as a model API at this base URL",
    "Check the base URL in Settings; most end in /v1.",
  ),
  "unknown-model": failed("does not have this model", "Pick another model, or check its name."),
  quota: failed("says that the quota or credit is spent", "Check your plan and billing there, or pick another model."),
  unsupported: failed("does not support this request", "Leave out what it names, or pick another model."),
  rejected: failed("rejected the request", "Change the request, or pick another model."),
  "context-too-long": {
    code: "TOKEN_LIMIT_EXCEEDED",
    retry: false,
    problem: "says that the prompt is too long for this model",
    advice: "Shorten the message, start a new chat, or set the model's true window in Settings, Models.",
  },
  "rate-limit": unavailable("is limiting the rate of requests", "Wait a moment, then try again."),
  overloaded: unavailable("is overloaded", "Try again shortly, or pick another model."),
  "server-error": unavailable("had a fault", "Try again, or pick another model."),
  unreachable: unavailable("cannot be reached", "Check that it is running and that its address is right."),
  "cut-off": unavailable("broke off before the reply was finished", "Try again, or continue the reply."),
  "bad-response": failed(
    "sent something that is not a model's reply",
    "Check the base URL and the kind of provider in Settings.",
  ),
  empty: failed("sent a reply with nothing in it", "Try again, or pick another model."),
  timeout: { code: "MODEL_TIMEOUT", retry: false, problem: "timed out", advice: "Try again, or pick a faster model." },
} satisfies Record<string, Kind>;

type FailureCause = keyof typeof kinds;

const MAX_QUOTE_LENGTH = 400;

export function providerFailure(
  endpoint: Endpoint,
  cause: FailureCause,
  quote = "",
  details: Record<string, unknown> = {},
): ParlorError {
  const { code, retry, problem, advice } = kinds[cause];
  // A provider that refuses a key often repeats some of it.
  const said =
    cause === "bad-key" ? "" : withoutSecrets(quote, endpoint).replace(/\s+/g, " ").trim().slice(0, MAX_QUOTE_LENGTH);
  return new ParlorError(code, `${endpoint.name} ${problem}${said && ` (${said})`}. ${advice}`, {
    cause,
    provider: endpoint.id,
    retryable: retry,
    ...details,
  });
}

/** Whether a provider would not take a request as it was written. */
export function isRefusal(error: unknown): error is ParlorError {
  return isParlorError(error) && (error.details?.cause === "unsupported" || error.details?.cause === "rejected");
}

/** For a response whose status is not 2xx. */
export function responseFailure(
  endpoint: Endpoint,
  status: number,
  headers: IncomingHttpHeaders,
  body: string,
): ParlorError {
  let payload: unknown = /^\s*</.test(body) ? "" : body;
  try {
    payload = JSON.parse(body);
  } catch {
    // Plain text is quoted as it is, and a proxy's HTML page not at all.
  }
  const { message, tags, retryDelayMs } = describe(payload);
  const retryAfterMs = parseRetryAfter(headers) ?? retryDelayMs;
  return providerFailure(endpoint, classify(status, `${message} ${tags}`), message || `HTTP ${status}`, {
    providerStatus: status,
    ...(retryAfterMs !== undefined && { retryAfterMs }),
    ...(headers["x-should-retry"] === "false" && { retryable: false }),
  });
}

/** For an error that arrives inside a stream, under status 200. */
export function streamFailure(endpoint: Endpoint, payload: unknown): ParlorError {
  const { message, tags, status } = describe(payload);
  const assumedStatus = /invalid_request/.test(tags) ? 400 : 500;
  return providerFailure(endpoint, classify(status ?? assumedStatus, `${message} ${tags}`), message);
}

const CONTEXT_TOO_LONG = new RegExp(
  [
    "maximum (context|prompt) length",
    "context.{0,20}(exceeded|overflow)",
    "exceed.{0,30}context",
    "(prompt|messages|input) (is )?too long",
    "input token count.*exceeds",
    "greater than the context length",
    // Groq's and OpenAI's, for one request that is larger than a whole minute's allowance.
    "request too large.{0,200}tokens per min",
    // Together's, and Perplexity's.
    "tokens \\+ .max_new_tokens. must be",
    "tokens.{0,20}exceeds the max(imum)? limit",
  ].join("|"),
  "i",
);
const BY_THE_MINUTE = "limit-by-the-minute";
const QUOTA_SPENT = /insufficient_quota|exceeded your current quota|credit balance is too low/i;
const BAD_KEY = /(invalid|incorrect)[ _-](x-)?api[ _-]key|api[ _]key (not valid|expired)|authentication_error/i;
const UNKNOWN_MODEL =
  /model.{0,200}(not[ _]found|does not exist)|(invalid|unknown)[ _]model|not a valid model|unable to access (non-serverless )?model|model_not_available|deployment.{0,40}does not exist|supported API model names|^model: /i;

// The status alone misleads: a bad key can be 400, a long prompt 500, and a missing feature 500 as well.
function classify(status: number, text: string): FailureCause {
  if (CONTEXT_TOO_LONG.test(text)) return "context-too-long";
  if (text.endsWith(BY_THE_MINUTE)) return "rate-limit";
  if (status === 402 || QUOTA_SPENT.test(text)) return "quota";
  if (status === 401 || BAD_KEY.test(text)) return "bad-key";
  if (status === 429 || /rate[ _-]?limit/i.test(text)) return "rate-limit";
  if (status === 529 || status === 503 || /overloaded/i.test(text)) return "overloaded";
  if (status < 500 && UNKNOWN_MODEL.test(text)) return "unknown-model";
  if (status === 404 || status === 405 || status < 400)
    return /no endpoints found/i.test(text) ? "unsupported" : "bad-url";
  if (/not support|unsupported|requires --/i.test(text)) return "unsupported";
  if (status === 403 && !/model|region|country|flagged/i.test(text)) return "bad-key";
  if (status === 413) return "context-too-long";
  return status >= 500 || status === 408 || status === 409 ? "server-error" : "rejected";
}

interface Description {
  message: string;
  /** Codes that help to classify the error. */
  tags: string;
  status?: number;
  retryDelayMs?: number;
}

interface GoogleDetail {
  retryDelay?: string;
}

/** Google calls every limit a quota, and gives a delay for each. Only a daily one, or one of zero, is spent. */
function googleDelayMs(details: unknown, message: string): number | undefined {
  const all = (Array.isArray(details) ? details : []) as (GoogleDetail | null)[];
  const isSpent = /limit: 0\b/.test(message) || /PerDay/.test(JSON.stringify(all));
  const seconds = all.map((detail) => Number.parseFloat(String(detail?.retryDelay))).find(Number.isFinite);
  // The delay is rounded down to whole seconds.
  return isSpent || seconds === undefined ? undefined : (seconds + 1) * 1000;
}

/** The errors of a server that validates with Pydantic, as Mistral does: a list, under `detail`. */
function listedProblems(value: unknown): string | undefined {
  const problems = (value as { detail?: unknown } | null)?.detail ?? value;
  if (!Array.isArray(problems)) return undefined;
  return (problems as ({ loc?: unknown; msg?: unknown } | null)[])
    .map((problem) => `${[problem?.loc].flat().join(".")}: ${String(problem?.msg)}`.replace(/^body\./, ""))
    .join("; ");
}

/** Bodies come as `{error: {message}}`, `{error: "..."}`, `{detail}`, `{message}`, or an array of one of these. */
function describe(payload: unknown): Description {
  if (Array.isArray(payload)) return describe(payload[0]);
  if (typeof payload !== "object" || payload === null)
    return { message: typeof payload === "string" ? payload.slice(0, 4000) : "", tags: "" };
  const { error, message, detail, details, type, code, status_code, metadata } = payload as Record<string, unknown>;
  if (error) return describe(error);
  const said = message ?? detail;
  // OpenRouter's own message may be just "Provider returned error".
  const texts = [listedProblems(said) ?? said, (metadata as { raw?: unknown } | undefined)?.raw];
  const text = texts.filter((each) => typeof each === "string").join(": ");
  const retryDelayMs = googleDelayMs(details, text);
  return {
    message: text.slice(0, 4000),
    tags: [type, code, retryDelayMs && BY_THE_MINUTE].filter((tag) => typeof tag === "string").join(" "),
    status: [status_code, code].map(Number).find((number) => number >= 400 && number < 600),
    retryDelayMs,
  };
}

function parseRetryAfter(headers: IncomingHttpHeaders): number | undefined {
  const after = headers["retry-after"] ?? "";
  const waits = [
    Number.parseFloat(String(headers["retry-after-ms"])),
    /^[\d.]+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now(),
  ];
  const given = waits.filter(Number.isFinite);
  return given.length > 0 ? Math.max(0, ...given) : undefined;
}

function withoutSecrets(text: string, { apiKey, headers }: Endpoint): string {
  const secrets = [apiKey, ...Object.values(headers).flatMap((value) => [value, value.split(" ").at(-1)])];
  return secrets
    .reduce<string>((rest, secret) => (secret && secret.length >= 4 ? rest.replaceAll(secret, "[hidden]") : rest), text)
    .replace(/\b(sk-|gsk_|xai-|AIza)[\w*-]{8,}/g, "[hidden]");
}
