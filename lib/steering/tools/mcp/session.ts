import {
  Client,
  extractWWWAuthenticateParams,
  type GetPromptResult,
  type jsonSchemaValidator,
  type ReadResourceResult,
  SSEClientTransport,
  StreamableHTTPClientTransport,
  type Transport,
} from "@modelcontextprotocol/client";
import type { McpOffers, McpPrompt } from "@/lib/base/domain/tool";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { log } from "@/lib/base/process/log";
import { VERSION } from "@/lib/base/process/version";
import { withTimeout } from "@/lib/base/process/with-timeout";
import { connectionProblem } from "@/lib/platform/outbound/connection-problem";
import { proxiedFetch } from "@/lib/platform/outbound/proxied-fetch";
import type { Output } from "@/lib/steering/tools/tool";
import type { Challenge, Target } from "./target";
import { ProgramTransport } from "./program-transport";
import { readResult } from "./read-result";
import { SocketTransport } from "./socket-transport";

const PROBE_MS = 5000;
const GOODBYE_MS = 1000;
const MAX_TOOLS_OF_A_SERVER = 1000;
const PROMPTS_MS = 5000;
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

/** Something of a server's that can be attached. With `isTemplate`, `uri` has parts in braces to fill in. */
export interface McpResource {
  uri: string;
  name: string;
  description: string;
  isTemplate: boolean;
}

/** One connection to a server, in whichever revision of the protocol it speaks. */
export class Session {
  /** From the last answer with HTTP 401. */
  challenge: Challenge | undefined;

  private client: Client | undefined;
  private transport: Transport | undefined;
  private closed = false;

  constructor(
    private readonly target: Target,
    private readonly onChange: () => void,
    private readonly send = proxiedFetch,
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
      if (this.closed || isParlorError(error)) throw error;
      await this.open("legacy");
    }
  }

  private async open(mode: "auto" | "legacy"): Promise<void> {
    const onChanged = { autoRefresh: false, onChanged: this.onChange };
    const client = new Client(
      { name: "parlor", version: VERSION },
      {
        versionNegotiation: { mode, probe: { timeoutMs: PROBE_MS } },
        jsonSchemaValidator: acceptAll,
        listChanged: { tools: onChanged, prompts: onChanged },
      },
    );
    this.client = client;
    client.onerror = this.onChange;
    client.onclose = this.onChange;
    // The SSE transport keeps only an error's text, so a proxy's, a certificate's or a sign-in's error is kept here.
    let connectionError: unknown;
    this.transport = transportTo(this.target, async (url, init) => {
      const response = await this.send(url, init).catch((error: unknown) => {
        if (isParlorError(error) || connectionProblem(error, "the server")) connectionError = error;
        throw error;
      });
      if (response.status === 401) this.challenge = extractWWWAuthenticateParams(response);
      return response;
    });
    await client.connect(this.transport, { timeout }).catch((error: unknown) => {
      throw connectionError ?? error;
    });
  }

  private get connected(): Client {
    if (!this.client) throw new Error("It is not connected.");
    return this.client;
  }

  async listOffers(signal: AbortSignal): Promise<McpOffers> {
    const { prompts, resources } = this.connected.getServerCapabilities() ?? {};
    return {
      tools: await this.listTools(signal),
      prompts: prompts ? await this.listPrompts(signal) : [],
      hasResources: resources !== undefined,
    };
  }

  /** A server whose prompts fail keeps its tools. */
  private async listPrompts(signal: AbortSignal): Promise<McpPrompt[]> {
    try {
      const options = { signal, timeout: PROMPTS_MS, cacheMode: "refresh" } as const;
      const { prompts } = await this.connected.listPrompts(undefined, options);
      return prompts.map(({ name, title = name, description = "", arguments: values = [] }) => ({
        name,
        title,
        description,
        arguments: values.map(({ name, description = "", required = false }) => ({ name, description, required })),
      }));
    } catch {
      signal.throwIfAborted();
      log().debug("An MCP server did not list its prompts.");
      return [];
    }
  }

  getPrompt(name: string, values: Record<string, string>, signal: AbortSignal): Promise<GetPromptResult> {
    return this.connected.getPrompt({ name, arguments: values }, { signal, timeout });
  }

  async listResources(signal: AbortSignal): Promise<McpResource[]> {
    const options = { signal, timeout, cacheMode: "refresh" } as const;
    const [{ resources }, { resourceTemplates }] = await Promise.all([
      this.connected.listResources(undefined, options),
      // Many servers with resources lack this method.
      this.connected.listResourceTemplates(undefined, options).catch(() => ({ resourceTemplates: [] })),
    ]);
    return [
      ...resources.map((each) => ({ ...each, isTemplate: false })),
      ...resourceTemplates.map((each) => ({ ...each, uri: each.uriTemplate, isTemplate: true })),
    ].map(({ uri, name, title = name, description = "", isTemplate }) => ({
      uri,
      name: title,
      description,
      isTemplate,
    }));
  }

  readResource(uri: string, signal: AbortSignal): Promise<ReadResourceResult> {
    return this.connected.readResource({ uri }, { signal, timeout, cacheMode: "refresh" });
  }

  private async listTools(signal: AbortSignal): Promise<McpOffers["tools"]> {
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
