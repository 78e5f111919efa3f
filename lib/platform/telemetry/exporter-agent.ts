import { readFile } from "node:fs/promises";
import type { Agent } from "node:http";
import type { AgentOptions } from "node:https";
import type { TraceSettings } from "@/lib/base/config/settings";
import { createAgent } from "@/lib/platform/outbound/agents";
import { chooseProxy } from "@/lib/platform/outbound/choose-proxy";
import { proxyUrl } from "@/lib/platform/outbound/proxy-variables";
import { isSecure } from "@/lib/platform/outbound/url-parts";

const DEFAULT_ENDPOINT = "http://localhost:4318";

/** The trace exporter's agent. An exporter that is given one ignores its certificate variables, so they are read here. */
export async function exporterAgent(variables: TraceSettings["variables"]): Promise<Agent> {
  const both = (name: string): string[] =>
    [variables[`OTEL_EXPORTER_OTLP_TRACES_${name}`], variables[`OTEL_EXPORTER_OTLP_${name}`]].filter(
      (value) => value !== undefined,
    );
  async function file(name: string): Promise<Buffer | undefined> {
    const [path] = both(name);
    return path ? readFile(path).catch(() => undefined) : undefined;
  }
  const url = new URL(both("ENDPOINT").find((endpoint) => URL.canParse(endpoint)) ?? DEFAULT_ENDPOINT);
  const proxy = chooseProxy(url);
  // The exporter makes the request itself, and only Node's agent can rewrite a plain one for the proxy.
  if (proxy && !isSecure(url))
    return createAgent(url, undefined, { keepAlive: true, proxyEnv: { HTTP_PROXY: proxyUrl(proxy) } } as AgentOptions);
  const options: AgentOptions = {
    keepAlive: true,
    ca: await file("CERTIFICATE"),
    cert: await file("CLIENT_CERTIFICATE"),
    key: await file("CLIENT_KEY"),
  };
  return createAgent(url, proxy, options);
}
