import type { McpTransport } from "@/lib/base/domain/tool";
import { slot } from "@/lib/base/process/slot";
import type { RegisteredTool } from "@/lib/steering/tools/tool";

export interface RemoteTarget {
  transport: McpTransport;
  url: string;
  headers: Record<string, string>;
}

export interface ProgramTarget {
  transport: "stdio";
  command: string;
  args: string[];
  env: Record<string, string>;
  cwd?: string;
}

export type Target = RemoteTarget | ProgramTarget;

/** A server as it is set up. One that is set up wrongly has a `problem` and no target. */
export interface ServerEntry {
  name: string;
  source: "file" | "settings";
  target?: Target;
  problem?: string;
  /** The operator's file switches it off, which no admin can undo. */
  offInFile?: boolean;
}

/** What an admin may see of a server: no header's value, no query, and nothing of a command. */
export interface ServerState {
  name: string;
  source: ServerEntry["source"];
  transport: Target["transport"] | null;
  url: string | null;
  headerNames: string[];
  status: "connecting" | "ready" | "disabled" | "error";
  error: string | null;
  protocolVersion: string | null;
  tools: string[];
}

/** This process's connections to MCP servers. Nothing waits for one but `awaitServers` and `test`. */
export interface McpHub {
  servers(): ServerState[];
  tools(): RegisteredTool[];
  /** Waits a moment for those of the named servers that are making their first try. */
  awaitServers(names: string[]): Promise<void>;
  /** Asks the server for its tools now, connecting first if need be. */
  test(name: string): Promise<void>;
  /** Brings the connections in line with what is saved. */
  sync(): Promise<void>;
  close(): Promise<void>;
}

export const mcpHubSlot = slot<McpHub>("MCP hub");
