import type { McpTransport } from "@/lib/base/domain/tool";

/** An MCP server that is reached over the network. The URL's query and the headers may contain secrets. */
export interface RemoteTarget {
  transport: McpTransport;
  url: string;
  headers: Record<string, string>;
  /** For an authorisation server at which Parlor cannot register by itself. */
  oauth?: { clientId: string; clientSecret?: string };
}

/** What a server said when it refused a request for want of a token. */
export interface Challenge {
  resourceMetadataUrl?: URL;
  scope?: string;
}

/** An MCP server that Parlor starts as a child process. Only the config file can define one. */
export interface ProgramTarget {
  transport: "stdio";
  command: string;
  args: string[];
  /** Added to a minimal default environment. Parlor's own environment is not passed on in full. */
  env: Record<string, string>;
  cwd?: string;
}

export type Target = RemoteTarget | ProgramTarget;
