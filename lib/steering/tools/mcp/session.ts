import {
  Client,
  type jsonSchemaValidator,
  SSEClientTransport,
  StreamableHTTPClientTransport,
  type Transport,
} from "@modelcontextprotocol/client";
import { VERSION } from "@/lib/base/process/version";
import { withTimeout } from "@/lib/base/process/with-timeout";
import { connectionProblem } from "@/lib/platform/outbound/connection-problem";
import { proxiedFetch } from "@/lib/platform/outbound/proxied-fetch";
import type { Output, RegisteredTool } from "@/lib/steering/tools/tool";
import type { Target } from "./hub";
import { ProgramTransport } from "./program-transport";
import { readResult } from "./read-result";
import { SocketTransport } from "./socket-transport";

const PROBE_MS = 5000;
const GOODBYE_MS = 1000;
const MAX_TOOLS_OF_A_SERVER = 1000;
// The SDK's timeout, set high so that Parlor's own timeouts fire first.
const timeout = 3_600_000;

/** Skips output validation: a result that violates the tool's own schema is still better than none. */
const acceptAll: jsonSchemaValidator = {
  getValidator: () => (data: unknown) => ({ valid: true, data: data as never, errorMessage: undefined }),
};

function transportTo(target: Target, fetch: typeof proxiedFetch): Transport {
  if (target.transport === "stdio") return new ProgramTransport(target);
  if (target.transport === "websocket") return new SocketTransport(target);
  const Kind = target.transport === "sse" ? SSEClientTransport : StreamableHTTPClientTransport;
  return new Kind(new URL(target.url), { requestInit: { headers: target.headers }, fetch });
}

/** One connection to a server, in whichever revision of the protocol it speaks. */
export class Session {
  private client: Client | undefined;
  private transport: Transport | undefined;
  private closed = false;

  constructor(
    private readonly target: Target,
    private readonly onChange: () => void,
  ) {}

  get protocolVersion(): string | undefined {
    return this.client?.getNegotiatedProtocolVersion();
  }

  /** How the server's program ended, if it has. */
  get lastWords(): Error | undefined {
    return this.transport instanceof ProgramTransport ? this.transport.ending : undefined;
  }

  /** An older server may disconnect when probed for its protocol version, so fall back to the legacy handshake. */
  async connect(): Promise<void> {
    if (this.target.transport === "sse") return this.open("legacy");
    try {
      await this.open("auto");
    } catch (error) {
      await this.transport?.close();
      if (this.closed) throw error;
      await this.open("legacy");
    }
  }

  private async open(mode: "auto" | "legacy"): Promise<void> {
    const client = new Client(
      { name: "parlor", version: VERSION },
      {
        versionNegotiation: { mode, probe: { timeoutMs: PROBE_MS } },
        jsonSchemaValidator: acceptAll,
        listChanged: { tools: { autoRefresh: false, onChanged: this.onChange } },
      },
    );
    this.client = client;
    client.onerror = this.onChange;
    client.onclose = this.onChange;
    // The SSE transport keeps only an error's text, so a proxy's or a certificate's error is kept here.
    let connectionError: unknown;
    this.transport = transportTo(this.target, (url, init) =>
      proxiedFetch(url, init).catch((error: unknown) => {
        if (connectionProblem(error, "the server")) connectionError = error;
        throw error;
      }),
    );
    await client.connect(this.transport, { timeout }).catch((error: unknown) => {
      throw connectionError ?? error;
    });
  }

  private get connected(): Client {
    if (!this.client) throw new Error("It is not connected.");
    return this.client;
  }

  async listTools(signal: AbortSignal): Promise<Pick<RegisteredTool, "name" | "description" | "parameters">[]> {
    const { tools } = await this.connected.listTools(undefined, { signal, timeout, cacheMode: "refresh" });
    if (tools.length > MAX_TOOLS_OF_A_SERVER) throw new Error("It has more than 1,000 tools.");
    return tools.map(({ name, title, description, inputSchema }) => ({
      name,
      description: description ?? title ?? "",
      parameters: inputSchema,
    }));
  }

  async callTool(name: string, values: Record<string, unknown>, signal: AbortSignal): Promise<Output> {
    return readResult(await this.connected.callTool({ name, arguments: values }, { signal, timeout }));
  }

  /** Never rejects. */
  async close(): Promise<void> {
    const { transport } = this;
    this.closed = true;
    if (transport instanceof StreamableHTTPClientTransport)
      await Promise.allSettled([withTimeout(GOODBYE_MS, Error, () => transport.terminateSession())]);
    await Promise.allSettled([this.client?.close(), transport?.close()]);
  }
}
