import type { IncomingMessage } from "node:http";
import type { Endpoint } from "@/lib/models/model";
import type { Exchange } from "@/lib/models/model-request";
import { chooseProxy } from "@/lib/platform/outbound/choose-proxy";
import { connectionProblem } from "@/lib/platform/outbound/connection-problem";
import { sendHttp } from "@/lib/platform/outbound/send-http";
import { providerFailure, responseFailure } from "./provider-failure";

const MAX_ERROR_LENGTH = 64 * 1024;
const MAX_JSON_LENGTH = 16 * 1024 * 1024;

interface ProviderRequest {
  url: string;
  /** JSON to POST. Without it the request is a GET. */
  body?: string;
  /** A form to POST, in the place of `body`. */
  form?: FormData;
  /** The answer is read as bytes, not as text. */
  isBinary?: boolean;
  /** The limit for a JSON answer, in characters. */
  maxLength?: number;
  headers?: Record<string, string>;
  signal: AbortSignal;
  onSend?: Exchange["onSend"];
  media?: Exchange["media"];
}

/**
 * Every request to a provider goes through this. It uses Node's own client, because reading a `fetch` body through web
 * streams costs several times the CPU for each token. Redirects are not followed, so that a key goes only to the base
 * URL that it was saved with.
 */
export async function sendRequest(
  endpoint: Endpoint,
  { url, body, form, isBinary, headers, signal, onSend, media }: ProviderRequest,
): Promise<IncomingMessage> {
  const encoded = form && new Response(form);
  const allHeaders = {
    "user-agent": "parlor",
    ...(body !== undefined && { "content-type": "application/json" }),
    ...(encoded && Object.fromEntries(encoded.headers)),
    ...(headers ?? keyHeaders(endpoint)),
    ...endpoint.headers,
  };
  onSend?.({
    url: url.replace(/^(\w+:\/\/)[^/]*@/, "$1"),
    headers: withoutSecrets(allHeaders, endpoint),
    body: body ?? "",
  });
  const target = new URL(url);
  const json = body && media ? await media.expand(body) : body;
  const sent = encoded ? await encoded.bytes() : json;
  const request = { method: sent === undefined ? "GET" : "POST", headers: allHeaders, body: sent, signal };
  let response: IncomingMessage;
  try {
    response = await sendHttp(target, request, { proxy: chooseProxy(target), pooled: true });
  } catch (error) {
    signal.throwIfAborted();
    // Node refuses a malformed header with a TypeError, before it connects.
    throw error instanceof TypeError ? error : connectionFailure(endpoint, error as NodeJS.ErrnoException);
  }
  const status = response.statusCode ?? 0;
  const isSuccess = status >= 200 && status < 300;
  if (!isBinary || !isSuccess) response.setEncoding("utf8");
  if (isSuccess) return response;
  throw responseFailure(endpoint, status, response.headers, await readText(response, MAX_ERROR_LENGTH).catch(() => ""));
}

export async function requestJson(endpoint: Endpoint, request: ProviderRequest): Promise<unknown> {
  const response = await sendRequest(endpoint, request);
  const text = await readText(response, request.maxLength ?? MAX_JSON_LENGTH).catch(() => {
    throw request.signal.aborted
      ? request.signal.reason
      : providerFailure(endpoint, "unreachable", "the connection broke");
  });
  try {
    return JSON.parse(text);
  } catch {
    throw providerFailure(endpoint, "bad-url", "the answer is not JSON");
  }
}

function withoutSecrets(headers: Record<string, string>, endpoint: Endpoint): Record<string, string> {
  const isPublic = (name: string): boolean =>
    /^(content-type|user-agent|anthropic-(version|beta))$/.test(name) && !(name in endpoint.headers);
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, isPublic(name) ? value : "[hidden]"]),
  );
}

function keyHeaders({ protocol, apiKey }: Endpoint): Record<string, string> {
  if (protocol.keyHeaders) return protocol.keyHeaders(apiKey ?? "");
  return apiKey ? { authorization: `Bearer ${apiKey}` } : {};
}

function connectionFailure(endpoint: Endpoint, error: NodeJS.ErrnoException): Error {
  const { host } = new URL(endpoint.baseUrl);
  const problem = connectionProblem(error, host);
  if (problem) return providerFailure(endpoint, "unreachable", problem.text, { retryable: problem.retryable });
  const { code = "no answer" } = error;
  if (code === "ENOTFOUND")
    return providerFailure(endpoint, "unreachable", `the name ${host} is unknown`, { retryable: false });
  if (/^(EPROTO|HPE_|ERR_SSL)/.test(code))
    return providerFailure(endpoint, "bad-url", `${host} speaks another protocol; compare http and https`);
  return providerFailure(
    endpoint,
    "unreachable",
    code === "ECONNREFUSED" ? `nothing is listening at ${host}` : `${code} at ${host}`,
  );
}

async function readText(response: IncomingMessage, limit: number): Promise<string> {
  let text = "";
  for await (const chunk of response) {
    text += chunk as string;
    if (text.length > limit) break;
  }
  return text;
}
