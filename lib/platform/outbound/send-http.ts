import { type IncomingMessage, request as httpRequest, type RequestOptions } from "node:http";
import { request as httpsRequest } from "node:https";
import type { LookupFunction } from "node:net";
import type { ProxyServer } from "@/lib/base/config/settings";
import { createAgent, pooledAgent, type TunnelOptions } from "./agents";
import { endRequest, type HttpBody } from "./end-request";
import { forward } from "./proxy-requests";
import { isSecure } from "./url-parts";

interface HttpRequest {
  method?: string;
  headers?: Record<string, string>;
  body?: HttpBody;
  signal?: AbortSignal;
}

/** How to connect. Only a connection to an address that needs no check may be pooled. */
type Route = { proxy: ProxyServer | undefined } & (
  | { pooled: true; lookup?: never; address?: never }
  | {
      pooled: false;
      /** Resolves the name, where there is no proxy. */
      lookup?: LookupFunction;
      /** What the proxy is to connect to. Without it the proxy resolves the name. */
      address?: string;
    }
);

/** One request, directly or through a proxy. It checks no address. A later error reaches the reader of the response. */
export function sendHttp(
  url: URL,
  { body, ...request }: HttpRequest,
  { proxy, pooled, lookup, address }: Route,
): Promise<IncomingMessage> {
  const agentFor = pooled ? pooledAgent : createAgent;
  if (proxy && !isSecure(url) && !address)
    return forward(proxy, url, { ...request, agent: agentFor(new URL(proxy.origin)) }, body);
  const options: RequestOptions & TunnelOptions = {
    ...request,
    agent: agentFor(url, proxy),
    lookup,
    tunnelSignal: request.signal,
    tunnelAddress: address,
  };
  return new Promise((resolve, reject) => {
    endRequest((isSecure(url) ? httpsRequest : httpRequest)(url, options, resolve).on("error", reject), body);
  });
}
