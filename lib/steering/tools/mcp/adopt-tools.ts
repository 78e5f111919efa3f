import type { McpOffers } from "@/lib/base/domain/tool";
import type { RegisteredTool } from "@/lib/steering/tools/tool";
import { SEPARATOR } from "@/lib/steering/tools/tool-input";
import type { Work } from "./hub";

const CALL_MS = 300_000;

export const NO_OFFERS: McpOffers = { tools: [], prompts: [], hasResources: false };

/** Turns a server's tools into Parlor's. Their calls go through `use`. */
export function adoptTools(
  server: string,
  { tools }: McpOffers,
  use: <Value>(work: Work<Value>) => Promise<Value>,
): RegisteredTool[] {
  return tools.map(({ name, ...tool }) => ({
    ...tool,
    name: server + SEPARATOR + name,
    source: "mcp",
    server,
    approval: "ask",
    timeoutMs: CALL_MS,
    call: (values, { signal }) => use((session) => session.callTool(name, values, signal)),
  }));
}
