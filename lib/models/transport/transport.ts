import { type IncomingMessage, request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import type { Endpoint } from "@/lib/models/model";
import type { Exchange } from "@/lib/models/model-request";
import { providerFailure, responseFailure } from "./provider-failure";

const MAX_ERROR_LENGTH = 64 * 1024;
const MAX_JSON_LENGTH = 16 * 1024 * 1024;

interface ProviderRequest {
  url: string;
  /** JSON to POST. Without it the request is a GET. */
  body?: string;
  headers?: Record<string, string>;
  signal: AbortSignal;
  onSend?: Exchange["onSend"];
}

/**
 * Every request to a provider goes through this. It uses Node's own client, because reading a `fetch` body through web
 * streams costs several times the CPU for each token. Redirects are not followed, so that a key goes only to the base
 * URL that it was saved with.
 */
export async function sendRequest(
  endpoint: Endpoint,
  { url, body, headers, signal, onSend }: ProviderRequest,
): Promise<IncomingMessage> {
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const allHeaders = {
      "user-agent": "parlor",
      ...(body !== undefined && { "content-type": "application/json" }),
      ...(headers ?? keyHeaders(endpoint)),
      ...endpoint.headers,
    };
    onSend?.({
      url: url.replace(/^(\w+:\/\/)[^/]*@/, "$1"),
      headers: withoutSecrets(allHeaders, endpoint),
      body: body ?? "",
    });
    const request = url.startsWith("https:") ? httpsRequest : httpRequest;
    request(url, { method: body === undefined ? "GET" : "POST", headers: allHeaders, signal }, resolve)
      .on("error", (error: NodeJS.ErrnoException) =>
        reject(signal.aborted ? signal.reason : connectionFailure(endpoint, error)),
      )
      .end(body);
  });
  response.setEncoding("utf8");
  const status = response.statusCode ?? 0;
  if (status >= 200 && status < 300) return response;
  throw responseFailure(endpoint, status, response.headers, await readText(response, MAX_ERROR_LENGTH).catch(() => ""));
}

export async function requestJson(endpoint: Endpoint, request: ProviderRequest): Promise<unknown> {
  const response = await sendRequest(endpoint, request);
  const text = await readText(response, MAX_JSON_LENGTH).catch(() => {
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

function connectionFailure(endpoint: Endpoint, { code = "no answer" }: NodeJS.ErrnoException): Error {
  const { host } = new URL(endpoint.baseUrl);
  if (code === "ENOTFOUND")
    return providerFailure(endpoint, "unreachable", `the name ${host} is unknown`, { retryable: false });
  if (/^(EPROTO|HPE_|ERR_SSL)/.test(code))
    return providerFailure(endpoint, "bad-url", `${host} speaks another protocol; compare http and https`);
  if (/CERT|SIGNATURE/.test(code))
    return providerFailure(endpoint, "unreachable", `the certificate of ${host} is not trusted: ${code}`, {
      retryable: false,
    });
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
