import { once } from "node:events";
import { deserializeMessage, type JSONRPCMessage, type Transport } from "@modelcontextprotocol/client";
import WebSocket from "ws";
import { createAgent } from "@/lib/platform/outbound/agents";
import { chooseProxy } from "@/lib/platform/outbound/choose-proxy";
import type { RemoteTarget } from "./target";

const MAX_MESSAGE_BYTES = 32_000_000;

/** One message in each frame, under the subprotocol "mcp". The SDK has no such transport. */
export class SocketTransport implements Transport {
  onclose?: () => void;
  onerror?: (error: Error) => void;
  onmessage?: (message: JSONRPCMessage) => void;
  /**
   * The SDK detects a stdio-like transport by `pid` and `stderr`. On one, an unanswered version probe means an older
   * server.
   */
  readonly pid = null;
  readonly stderr = null;

  private socket: WebSocket | undefined;
  private readonly closing = new AbortController();

  constructor(private readonly target: RemoteTarget) {}

  async start(): Promise<void> {
    const { url, headers } = this.target;
    // Some servers name no subprotocol in their answer, which ws would take for a refusal.
    await this.open(url, ["mcp"], headers).catch((error: Error) =>
      /no subprotocol/.test(error.message) ? this.open(url, [], headers) : Promise.reject(error),
    );
  }

  private async open(url: string, protocols: string[], headers: Record<string, string>): Promise<void> {
    const address = new URL(url);
    const agent = createAgent(address, chooseProxy(address), { tunnelSignal: this.closing.signal });
    const socket = new WebSocket(url, protocols, { headers, agent, maxPayload: MAX_MESSAGE_BYTES });
    this.socket = socket;
    socket.on("error", () => undefined);
    socket.on("message", (data: Buffer) => {
      try {
        this.onmessage?.(deserializeMessage(data.toString()));
      } catch (error) {
        this.onerror?.(error as Error);
      }
    });
    await once(socket, "open").catch((error: Error) =>
      Promise.reject(Object.assign(error, { status: Number(/response: (\d+)/.exec(error.message)?.[1]) })),
    );
    socket.on("close", () => this.onclose?.());
  }

  send(message: JSONRPCMessage): Promise<void> {
    return new Promise((resolve, reject) =>
      this.socket?.send(JSON.stringify(message), (error) => (error ? reject(error) : resolve())),
    );
  }

  close(): Promise<void> {
    this.socket?.terminate();
    this.closing.abort();
    return Promise.resolve();
  }
}
