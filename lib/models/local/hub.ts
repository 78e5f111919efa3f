import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { z } from "zod";
import { isLoopback, settings } from "@/lib/base/config/settings";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { withTimeout } from "@/lib/base/process/with-timeout";
import { connectionProblem } from "@/lib/platform/outbound/connection-problem";
import { openOutbound } from "@/lib/platform/outbound/outbound";
import { partsOf } from "./gguf-file";
import type { HubFile } from "./hub-file";
import type { HubLocation } from "./model-location";

const ASK_MS = 30_000;
const MAX_REDIRECTS = 5;
const MAX_LISTED = 12;
// The usual choice first: a quarter of the full size, at little loss.
const PREFERRED_QUANTIZATIONS = ["Q4_K_M", "Q4_K_S", "Q4_0", "Q5_K_M", "Q8_0"];

const tree = z.array(
  z.object({ path: z.string(), size: z.number().optional(), lfs: z.object({ oid: z.string() }).nullish() }),
);

const hubHost = (): string => new URL(settings().hub.endpoint).host;
const encodePath = (path: string): string => path.split("/").map(encodeURIComponent).join("/");

export const filePath = ({ repository, revision, path }: Omit<HubFile, "bytes" | "hash">): string =>
  `/${repository}/resolve/${encodeURIComponent(revision)}/${encodePath(path)}`;

export function offline(detail: string): ParlorError {
  return new ParlorError(
    "MODEL_UNAVAILABLE",
    `${hubHost()} cannot be reached (${detail}). Check that this computer is online and try again, or add a .gguf file from its disk.`,
    { cause: "offline", retryable: true },
  );
}

function unreachable({ host }: URL, error: unknown): ParlorError {
  if (isParlorError(error)) return error;
  const problem = connectionProblem(error, host);
  if (!problem) return offline((error as NodeJS.ErrnoException).code ?? "no answer");
  const { text, cause, retryable } = problem;
  return new ParlorError("MODEL_UNAVAILABLE", `${host} cannot be reached (${text}).`, { cause, retryable });
}

/** Hugging Face redirects to file servers of its own. They count as the hub, so that a proxy is given their names. */
const isHubStorage = ({ protocol, hostname }: URL): boolean =>
  protocol === "https:" && /\.(hf|huggingface)\.co$/.test(hostname);

function refusal({ statusCode: status = 0, headers }: IncomingMessage, repository: string, what: string): ParlorError {
  const code = headers["x-error-code"];
  const { endpoint, token } = settings().hub;
  const needsToken = token
    ? "Check that HF_TOKEN is of an account with access"
    : "Start Parlor with your token in HF_TOKEN";
  if (code === "GatedRepo")
    return new ParlorError(
      "FORBIDDEN",
      `${repository} is gated: its makers want their terms accepted first, at ${new URL(endpoint).origin}/${repository}. ${needsToken}, and try again.`,
      { cause: "gated" },
    );
  // Hugging Face answers 401 for a repository that does not exist, so as not to reveal private ones.
  if (code === "RepoNotFound" || status === 401)
    return new ParlorError(
      "NOT_FOUND",
      `${hubHost()} has no public repository ${repository}. Check its name. Is it private or gated? ${needsToken}.`,
      { cause: "no-such-model" },
    );
  if (status === 404)
    return new ParlorError("NOT_FOUND", `${hubHost()} has no ${what}. Check the name, capitals included.`, {
      cause: "no-such-model",
    });
  if (status === 403)
    return new ParlorError(
      "FORBIDDEN",
      `${hubHost()} refused ${repository}. This network may block it, or the model may be gated and need HF_TOKEN. Pick another model, or add a .gguf file from this computer's disk.`,
      { cause: "refused" },
    );
  return new ParlorError("MODEL_UNAVAILABLE", `${hubHost()} answered with HTTP ${status}. Try again in a while.`, {
    cause: "hub-fault",
    retryable: status === 429 || status >= 500,
  });
}

interface HubRequest {
  path: string;
  repository: string;
  /** What is asked for, in words. */
  what: string;
  method?: "HEAD";
  headers?: Record<string, string>;
  signal: AbortSignal;
}

/** Follows redirects, and sends the token to the hub alone. A HEAD ends at the first answer that states the hash. */
export async function askHub({
  path,
  repository,
  what,
  method,
  headers,
  signal,
}: HubRequest): Promise<IncomingMessage> {
  const { endpoint, token } = settings().hub;
  const hub = new URL(endpoint);
  let url = new URL(endpoint + path);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const isHub = url.origin === hub.origin;
    const response = await openOutbound(url, {
      method,
      signal,
      trusted: isHub || isHubStorage(url) || isLoopback(hub.hostname),
      headers: {
        "accept-encoding": "identity",
        ...headers,
        ...(isHub && token && { authorization: `Bearer ${token}` }),
      },
    }).catch((error: unknown) => {
      signal.throwIfAborted();
      throw unreachable(url, error);
    });
    const { statusCode: status = 0, headers: answered } = response;
    const statesHash = method === "HEAD" && status < 400 && answered["x-linked-etag"];
    if (status < 300 || statesHash) return response;
    response.destroy();
    const next = status < 400 && URL.parse(answered.location ?? "", url);
    if (!next) throw refusal(response, repository, what);
    url = next;
  }
  throw offline("too many redirects");
}

const withHubTimeout = <Value>(work: (signal: AbortSignal) => Promise<Value>): Promise<Value> =>
  withTimeout(ASK_MS, () => offline(`no answer within ${ASK_MS / 1000} s`), work);

function listFiles({
  repository,
  revision,
}: Pick<HubLocation, "repository" | "revision">): Promise<z.infer<typeof tree>> {
  return withHubTimeout(async (signal) => {
    const path = `/api/models/${repository}/tree/${encodeURIComponent(revision)}?recursive=true`;
    const response = await askHub({ path, repository, what: `repository ${repository}`, signal });
    try {
      return tree.parse(JSON.parse(await text(response)));
    } catch {
      throw offline("something else answers in its place");
    }
  });
}

async function chooseFile(source: HubLocation): Promise<string> {
  const { repository, quantization } = source;
  const models = (await listFiles(source))
    .map(({ path }) => path)
    .filter((path) => /\.gguf$/i.test(path) && !/mmproj|imatrix/i.test(path) && partsOf(path)[0] === path);
  const having = (word: string): string[] =>
    models.filter((path) => new RegExp(`(^|[-._/])${word.replaceAll(".", "\\.")}[-.]`, "i").test(path));
  const preferred = PREFERRED_QUANTIZATIONS.map(having).find((found) => found.length > 0);
  const [chosen, other] = quantization ? having(quantization) : (preferred ?? models);
  if (chosen && !other) return chosen;
  const listed = models.slice(0, MAX_LISTED).join(", ") + (models.length > MAX_LISTED ? ", …" : "");
  throw new ParlorError(
    "INVALID_PARAMETER",
    models.length === 0
      ? `${repository} holds no .gguf file. Look for a repository of the same model with GGUF in its name.`
      : `Name one file of ${repository}, as hf:${repository}/FILE. It has ${listed}.`,
    { cause: "model-source" },
  );
}

async function describeFile({ repository, revision }: HubLocation, path: string): Promise<HubFile> {
  const file = { repository, revision, path };
  const what = `file ${path} in ${repository}`;
  const response = await withHubTimeout((signal) =>
    askHub({ path: filePath(file), repository, what, method: "HEAD", signal }),
  );
  response.destroy();
  const { headers } = response;
  const stated = /^(?:W\/)?"?([\da-f]{64}|[\da-f]{40})"?$/.exec(String(headers["x-linked-etag"] ?? headers.etag))?.[1];
  const contentLength = response.statusCode === 200 ? headers["content-length"] : NaN;
  const size = Number(headers["x-linked-size"] ?? contentLength);
  if (stated && size > 0) return { ...file, bytes: size, hash: stated };
  const listed = (await listFiles(file)).find((entry) => entry.path === path);
  const hash = stated ?? listed?.lfs?.oid;
  if (hash && /^[\da-f]+$/.test(hash) && listed?.size) return { ...file, bytes: listed.size, hash };
  throw new ParlorError(
    "MODEL_UNAVAILABLE",
    `${hubHost()} states no size and hash for ${path}, so a download could not be checked. Fetch the file yourself, and add it from the disk.`,
    { cause: "hub-fault" },
  );
}

/** The file that a source names, or all parts of it. Nothing is downloaded. */
export async function findFiles(source: HubLocation): Promise<HubFile[]> {
  const files: HubFile[] = [];
  for (const path of partsOf(source.file ?? (await chooseFile(source)))) files.push(await describeFile(source, path));
  return files;
}
