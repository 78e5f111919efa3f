import type { IncomingHttpHeaders } from "node:http";
import { type ErrorCode, ParlorError } from "@/lib/base/errors/parlor-error";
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
    advice: "Shorten the message, start a new chat, or set the model's true context size in Settings.",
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
  const { message, tags } = describe(payload);
  const retryAfterMs = parseRetryAfter(headers);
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

const CONTEXT_TOO_LONG =
  /maximum context length|context.{0,20}exceeded|exceed.{0,30}context|prompt (is )?too long|input token count.*exceeds/i;
const QUOTA_SPENT = /insufficient_quota|exceeded your current quota|credit balance is too low/i;
const BAD_KEY = /(invalid|incorrect)[ _-](x-)?api[ _-]key|api[ _]key (not valid|expired)|authentication_error/i;
const UNKNOWN_MODEL =
  /model.{0,200}(not[ _]found|does not exist)|(invalid|unknown)[ _]model|not a valid model|supported API model names|^model: /i;

// The status alone misleads: a bad key can be 400, a long prompt 500, and a missing feature 500 as well.
function classify(status: number, text: string): FailureCause {
  if (CONTEXT_TOO_LONG.test(text)) return "context-too-long";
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

/** Bodies come as `{error: {message}}`, `{error: "..."}`, `{detail}`, `{message}`, or an array of one of these. */
function describe(payload: unknown): { message: string; tags: string; status?: number } {
  if (Array.isArray(payload)) return describe(payload[0]);
  if (typeof payload !== "object" || payload === null)
    return { message: typeof payload === "string" ? payload.slice(0, 4000) : "", tags: "" };
  const { error, message, detail, type, code, status_code, metadata } = payload as Record<string, unknown>;
  if (error) return describe(error);
  // OpenRouter's own message may be just "Provider returned error".
  const texts = [message ?? detail, (metadata as { raw?: unknown } | undefined)?.raw].filter(
    (text) => typeof text === "string",
  );
  return {
    message: texts.join(": ").slice(0, 4000),
    tags: [type, code].filter((tag) => typeof tag === "string").join(" "),
    status: [status_code, code].map(Number).find((number) => number >= 400 && number < 600),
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
