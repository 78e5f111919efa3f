import { Agent as HttpAgent, type AgentOptions, type ClientRequestArgs } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { Duplex } from "node:stream";
import type { ProxyServer } from "@/lib/base/config/settings";
import { slot } from "@/lib/base/process/slot";
import { openTunnel } from "./proxy-requests";
import { isSecure } from "./url-parts";

/** What a tunnelling agent reads from its own options, or from those of a request. */
export interface TunnelOptions {
  /** Node keeps a request's own `signal` from the agent. */
  tunnelSignal?: AbortSignal;
  /** The IP address to ask the proxy for, in place of the host's name. */
  tunnelAddress?: string;
}

// As Node's global agents have it. Those are not used, because NODE_USE_ENV_PROXY would send loopback to the proxy.
const KEEP_ALIVE: AgentOptions = { keepAlive: true, scheduling: "lifo", timeout: 5000 };

const poolsSlot = slot<Map<string, HttpAgent>>("connection pools");

/** An agent for a URL's scheme. With a proxy, each connection is a tunnel, and TLS runs inside it to the server. */
export function createAgent(url: URL, proxy?: ProxyServer, agentOptions?: AgentOptions & TunnelOptions): HttpAgent {
  const agent = isSecure(url) ? new HttpsAgent(agentOptions) : new HttpAgent(agentOptions);
  if (!proxy) return agent;
  const startTls = isSecure(url) ? agent.createConnection.bind(agent) : undefined;
  agent.createConnection = (options: ClientRequestArgs & TunnelOptions, callback) => {
    const done = callback as (error: Error | null, socket?: Duplex | null) => void;
    openTunnel(proxy, options.tunnelAddress ?? String(options.host), Number(options.port), options.tunnelSignal)
      .then((socket) => (startTls ? startTls({ ...options, socket } as ClientRequestArgs) : socket))
      .then((socket) => done(null, socket), done);
    return undefined;
  };
  return agent;
}

/** Like `createAgent`, but shared by the process, and it keeps connections open. */
export function pooledAgent(url: URL, proxy?: ProxyServer): HttpAgent {
  const pools = poolsSlot.find() ?? new Map<string, HttpAgent>();
  poolsSlot.set(pools);
  const key = JSON.stringify([url.protocol, proxy]);
  const agent = pools.get(key) ?? createAgent(url, proxy, KEEP_ALIVE);
  pools.set(key, agent);
  return agent;
}
