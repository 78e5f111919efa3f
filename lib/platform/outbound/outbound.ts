import { lookup, type LookupAddress } from "node:dns";
import type { IncomingMessage } from "node:http";
import { isIP, type LookupFunction } from "node:net";
import { type ProxyServer, settings } from "@/lib/base/config/settings";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { VERSION } from "@/lib/base/process/version";
import { untilAborted, withTimeout } from "@/lib/base/process/with-timeout";
import { chooseProxy } from "./choose-proxy";
import { connectionProblem, isProxyError, ProxyError } from "./connection-problem";
import { decodedBody } from "./decoded-body";
import { isPublicAddress } from "./private-address";
import { sendHttp } from "./send-http";
import { bareHost, portOf } from "./url-parts";

/** An HTTP request to an address that must be checked against server-side request forgery. */
export interface OutboundRequest {
  url: string | URL;
  method?: string;
  headers?: Record<string, string>;
  body?: string;
  signal?: AbortSignal;
  /** For the whole exchange, redirects and body included. Default: 30 seconds. */
  timeoutMs?: number;
  /** The limit on the response body after decompression. Default: 5 MB. */
  maxBytes?: number;
  /** An admin chose the address, so its origin may be private. A redirect elsewhere may not. */
  trusted?: boolean;
  /** Follows no redirect, and reads no body. */
  statusOnly?: boolean;
  /** Follows no redirect, for a body that holds a secret. */
  staysPut?: boolean;
}

/** A complete response. An error status is returned like any other, not thrown. */
export interface OutboundResponse {
  /** The final address, after redirects. */
  url: URL;
  status: number;
  /** Empty if the header is missing. */
  contentType: string;
  /** Decompressed. Empty with `statusOnly`. */
  body: Buffer;
}

const MAX_BYTES = 5_000_000;
const TIMEOUT_MS = 30_000;
const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

/** A message names only the host, because the rest of an address may hold a key. */
const failure = (url: URL, what: string, cause: string): ParlorError =>
  new ParlorError("INVALID_PARAMETER", `${url.host} ${what}.`, { cause });

const privateAddressError = (url: URL): ParlorError =>
  failure(url, "is on a private network. An admin can allow it with PARLOR_ALLOW_PRIVATE_URLS", "private-address");

function isAllowed(url: URL): boolean {
  const hosts = settings().allowedPrivateHosts;
  return hosts.includes(url.hostname) || hosts.includes(`${url.hostname}:${portOf(url)}`);
}

/** A DNS lookup that refuses private addresses. The socket connects to the same result, which stops DNS rebinding. */
function publicLookup(url: URL): LookupFunction {
  return (hostname, options, callback) =>
    lookup(hostname, { ...options, all: true }, (error, found) => {
      if (error) return callback(error, []);
      if (!found.every(({ address }) => isPublicAddress(address))) return callback(privateAddressError(url), []);
      if (options.all) callback(null, found);
      else callback(null, found[0]?.address ?? "", found[0]?.family);
    });
}

/** The public address that a proxy is to connect to. Given the name, it could resolve that to a private one. */
function checkedAddress(url: URL, { variable }: ProxyServer): Promise<string> {
  const unresolved = `has no address that Parlor can look up, and the proxy in ${variable} is given only addresses that were checked. If only the proxy knows the name, an admin can allow it with PARLOR_ALLOW_PRIVATE_URLS`;
  return new Promise((resolve, reject) =>
    publicLookup(url)(url.hostname, { all: true }, (error, result) => {
      const found = result as LookupAddress[];
      // Whether the proxy has IPv6 is unknown.
      const chosen = found.find(({ family }) => family === 4) ?? found[0];
      if (chosen) resolve(chosen.address);
      else reject(isParlorError(error) ? error : failure(url, unresolved, "unresolved"));
    }),
  );
}

/** Many proxies allow hosts by name only, or tunnels to port 443 only. */
function explainRefusedAddress(error: unknown): never {
  if (!isProxyError(error) || error.proxyStatus !== 403) throw error;
  const advice =
    "it was asked for a tunnel to the checked IP address, and is given the name only of a host in PARLOR_ALLOW_PRIVATE_URLS";
  throw new ProxyError(`${error.message}; ${advice}`, false, error.proxyStatus);
}

/** Does the checks that need no DNS: the scheme, and a literal IP address. Returns whether the host may be private. */
function admit(url: URL, trusted?: boolean): boolean {
  if (url.protocol !== "http:" && url.protocol !== "https:")
    throw new ParlorError("INVALID_PARAMETER", "Only http and https addresses can be opened.", { cause: "scheme" });
  const mayBePrivate = trusted || isAllowed(url);
  const literal = bareHost(url);
  if (!mayBePrivate && isIP(literal) && !isPublicAddress(literal)) throw privateAddressError(url);
  return mayBePrivate;
}

/** Checks a URL when it is saved. It is checked again when it is used, so a name that does not resolve yet passes. */
export async function requireOpenable(url: URL): Promise<void> {
  if (admit(url)) return;
  const error = await new Promise((resolve) => publicLookup(url)(url.hostname, {}, resolve));
  if (isParlorError(error)) throw error;
}

/** One request, for a caller that follows redirects itself or reads a body too large to hold. */
export async function openOutbound(
  url: URL,
  { method, headers, body, signal, trusted }: Omit<OutboundRequest, "url">,
): Promise<IncomingMessage> {
  const mayBePrivate = admit(url, trusted);
  const allHeaders = { "user-agent": `Parlor/${VERSION}`, "accept-encoding": "gzip, br", ...headers };
  const request = { method, headers: allHeaders, body, signal };
  // A pooled connection would skip the check.
  const route = { proxy: chooseProxy(url), pooled: false } as const;
  if (mayBePrivate || isIP(bareHost(url))) return sendHttp(url, request, route);
  if (!route.proxy) return sendHttp(url, request, { ...route, lookup: publicLookup(url) });
  const checking = checkedAddress(url, route.proxy);
  const address = await (signal ? untilAborted(checking, signal) : checking);
  return sendHttp(url, request, { ...route, address }).catch(explainRefusedAddress);
}

async function readBody(url: URL, response: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of decodedBody(response) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) throw failure(url, `sent more than ${maxBytes / 1e6} MB`, "too-large");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function follow(url: URL, request: OutboundRequest, redirects: number): Promise<OutboundResponse> {
  let next: URL | null;
  let status: number;
  try {
    const response = await openOutbound(url, request);
    const { location, "content-type": contentType = "" } = response.headers;
    status = response.statusCode ?? 0;
    if (request.statusOnly) {
      response.destroy();
      return { url, status, contentType, body: Buffer.alloc(0) };
    }
    next = location && REDIRECTS.includes(status) && !request.staysPut ? URL.parse(location, url) : null;
    if (!next) return { url, status, contentType, body: await readBody(url, response, request.maxBytes ?? MAX_BYTES) };
    response.destroy();
  } catch (error) {
    if (isParlorError(error)) throw error;
    const problem = connectionProblem(error, url.host);
    if (problem) throw failure(url, `could not be reached (${problem.text})`, problem.cause);
    throw failure(url, `could not be reached (${(error as NodeJS.ErrnoException).code ?? "no answer"})`, "unreachable");
  }
  if (redirects === MAX_REDIRECTS) throw failure(url, `redirected more than ${MAX_REDIRECTS} times`, "redirects");
  const elsewhere = next.origin !== url.origin && { headers: undefined, trusted: false };
  const asGet = status < 307 && { method: "GET", body: undefined };
  return follow(next, { ...request, ...elsewhere, ...asGet }, redirects + 1);
}

/** Use this for every URL that a member or a model chose. Headers are dropped on a redirect to another origin. */
export async function fetchOutbound(request: OutboundRequest): Promise<OutboundResponse> {
  const url = URL.parse(request.url);
  if (!url) throw new ParlorError("INVALID_PARAMETER", "Give a full address, such as https://example.com/page.");
  const { timeoutMs = TIMEOUT_MS } = request;
  return withTimeout(
    timeoutMs,
    () => failure(url, `did not answer within ${timeoutMs / 1000} s`, "timeout"),
    (signal) => follow(url, { ...request, signal }, 0),
    request.signal,
  );
}
