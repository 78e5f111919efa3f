import type { McpOffers } from "@/lib/base/domain/tool";
import { slot } from "@/lib/base/process/slot";
import type { Owner } from "@/lib/platform/actor";
import type { RegisteredTool } from "@/lib/steering/tools/tool";
import type { Session } from "./session";
import type { Challenge, Target } from "./target";

/** An MCP server's configuration. An invalid one has a `problem` instead of a `target`. */
export interface ServerEntry {
  name: string;
  /** "file" for the file that PARLOR_MCP_CONFIG names, and "settings" for a server that an admin added. */
  source: "file" | "settings";
  target?: Target;
  problem?: string;
  /** True if the config file disables the server. An admin cannot override that. */
  offInFile?: boolean;
}

/** A server's state, as an admin sees it. It omits header values, the URL's query and the command. */
export interface ServerState {
  name: string;
  source: ServerEntry["source"];
  /** Null if the server's configuration is invalid. */
  transport: Target["transport"] | null;
  /** Null for a stdio server, and if the configuration is invalid. */
  url: string | null;
  headerNames: string[];
  oauthClientId: string | null;
  /** Each user signs in for themselves. The other fields describe the connection that has no sign-in. */
  needsSignIn: boolean;
  status: "connecting" | "ready" | "disabled" | "error";
  error: string | null;
  /** The negotiated MCP version. Null while not connected. */
  protocolVersion: string | null;
  /** The names of the server's tools, each as SERVER__TOOL. */
  tools: string[];
}

/** A server that is switched on, as the connection that everybody shares has found it. */
export interface EnabledServer {
  name: string;
  target: Target;
  status: "connecting" | "ready" | "error";
  error?: string;
  /** Present if the server has asked for a sign-in. */
  challenge?: Challenge;
  offers: McpOffers;
}

/** A request to a server, made through whichever session is the user's. */
export type Work<Value> = (session: Session) => Promise<Value>;

/** This process's connections to MCP servers. Only `awaitServers`, `test` and `use` wait for a server. */
export interface McpHub {
  servers(): ServerState[];
  enabled(): EnabledServer[];
  /** The tools of the servers that the user has signed in to, and of the others that are connected now. */
  tools(owner: Owner): Promise<RegisteredTool[]>;
  /** Uses the user's sign-in if there is one. Rejects with a message for people. */
  use<Value>(owner: Owner, name: string, work: Work<Value>): Promise<Value>;
  /** Ends this process's session of a sign-in. */
  hangUp(signInId: string): Promise<void>;
  /** Waits up to 10 s for any of the named servers that are still making their first attempt to connect. */
  awaitServers(names: string[]): Promise<void>;
  /** Asks the server for its tools now, connecting first if needed. Never rejects: see `servers()` for the result. */
  test(name: string): Promise<void>;
  /** Opens and closes connections to match the saved settings. Also runs on a timer. */
  sync(): Promise<void>;
  close(): Promise<void>;
}

export const mcpHubSlot = slot<McpHub>("MCP hub");
