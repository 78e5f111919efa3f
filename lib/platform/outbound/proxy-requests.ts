// Node's own proxy support cannot tunnel to an address that was checked while the certificate is verified by name, and
// https-proxy-agent passes a proxy's refusal off as the server's answer. So these two requests are written by hand.
import { type ClientRequest, type IncomingMessage, request as httpRequest } from "node:http";
import { request as httpsRequest, type RequestOptions } from "node:https";
import { isIP, isIPv6, type Socket } from "node:net";
import { urlToHttpOptions } from "node:url";
import type { ProxyServer } from "@/lib/base/config/settings";
import { ProxyError, proxyRefusal, proxyUnreachable } from "./connection-problem";
import { endRequest, type HttpBody } from "./end-request";
import { bareHost, isSecure } from "./url-parts";

const TUNNEL_TIMEOUT_MS = 20_000;
const GATEWAY_STATUSES = [403, 502, 503, 504];

function requestToProxy({ origin, credentials }: ProxyServer, options: RequestOptions): ClientRequest {
  const url = new URL(origin);
  const basic = credentials && Buffer.from(`${credentials.user}:${credentials.password}`).toString("base64");
  return (isSecure(url) ? httpsRequest : httpRequest)(url, {
    ...options,
    headers: { ...options.headers, ...(basic && { "proxy-authorization": `Basic ${basic}` }) },
    // Node would verify the proxy's certificate against the Host header, which names the target.
    servername: isIP(bareHost(url)) ? "" : url.hostname,
  });
}

/** Asks the proxy for a connection to a host. The signal counts only until the tunnel is open. */
export function openTunnel(proxy: ProxyServer, host: string, port: number, signal?: AbortSignal): Promise<Socket> {
  const target = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return new Promise((resolve, reject) => {
    const headers = { host: target, connection: "keep-alive" };
    const request = requestToProxy(proxy, { method: "CONNECT", path: target, headers, agent: false, signal });
    const timer = setTimeout(() => {
      reject(
        new ProxyError(`the proxy in ${proxy.variable} made no connection in ${TUNNEL_TIMEOUT_MS / 1000} s`, true),
      );
      request.destroy();
    }, TUNNEL_TIMEOUT_MS);
    request.on("close", () => clearTimeout(timer));
    request.on("error", (error) => reject(signal?.aborted ? error : proxyUnreachable(proxy, error)));
    request.on("connect", ({ statusCode = 0 }, socket) => {
      if (statusCode >= 200 && statusCode < 300) return resolve(socket.setNoDelay());
      socket.destroy();
      reject(proxyRefusal(proxy, statusCode));
    });
    request.end();
  });
}

/** Only a 407 is surely the proxy's. An API explains its errors in JSON, and a proxy does not. */
function refusalIn(proxy: ProxyServer, { statusCode = 0, headers }: IncomingMessage): ProxyError | undefined {
  if (statusCode === 407) return proxyRefusal(proxy, statusCode);
  if (!GATEWAY_STATUSES.includes(statusCode) || headers["content-type"]?.includes("json")) return undefined;
  const message = `the proxy in ${proxy.variable}, or the server behind it, answered HTTP ${statusCode}`;
  return new ProxyError(message, statusCode >= 500, statusCode);
}

/** Hands a plain http request to the proxy whole, because many proxies open tunnels to port 443 only. */
export function forward(
  proxy: ProxyServer,
  url: URL,
  options: RequestOptions,
  body: HttpBody | undefined,
): Promise<IncomingMessage> {
  const { auth, path } = urlToHttpOptions(url);
  const headers = { host: url.host, ...options.headers };
  return new Promise((resolve, reject) => {
    const request = requestToProxy(proxy, { ...options, auth, path: url.origin + path, headers })
      .on("error", (error) => reject(options.signal?.aborted ? error : proxyUnreachable(proxy, error)))
      .on("response", (response) => {
        const refusal = refusalIn(proxy, response);
        if (!refusal) return resolve(response);
        response.destroy();
        reject(refusal);
      });
    endRequest(request, body);
  });
}
