import { isIP } from "node:net";
import { z } from "zod";
import { headersInput } from "@/lib/platform/outbound/header-input";

export const MAX_SERVERS = 100;

export const serverName = z
  .string()
  .max(40)
  .regex(/^[A-Za-z0-9-]+(_[A-Za-z0-9-]+)*$/, "Use letters, digits and hyphens, with single underscores between them");

export const serverUrl = z
  .string()
  .trim()
  .max(2000)
  .refine((url) => /^(http|ws)s?:\/\//i.test(url) && URL.canParse(url), {
    error: "Give a full address, such as https://example.com/mcp",
    abort: true,
  })
  .refine((url) => !new URL(url).username && !new URL(url).password, "Put a password in a header, not in the address");

export const oauthInput = z.strictObject({
  clientId: z.string().trim().min(1).max(2000),
  clientSecret: z.string().trim().min(1).max(2000).optional().describe("Never shown again."),
});

export const serverInput = z.strictObject(
  {
    name: serverName.optional().describe("Its tools are named NAME__TOOL. Left out, it is taken from the address."),
    transport: z
      .enum(["http", "sse", "websocket"], "Give http, sse or websocket. A stdio server belongs in PARLOR_MCP_CONFIG")
      .optional()
      .describe("Left out, it is told from the address."),
    url: serverUrl,
    headers: headersInput.optional().describe("Never shown again."),
    oauth: oauthInput
      .nullable()
      .optional()
      .describe("Only for a sign-in service at which Parlor cannot register itself."),
  },
  {
    error: (issue) =>
      issue.code === "unrecognized_keys" && issue.keys.includes("command")
        ? "A server that runs a command can be added only in the file that PARLOR_MCP_CONFIG names"
        : undefined,
  },
);

export const serverChanges = z.strictObject({
  transport: serverInput.shape.transport,
  url: serverUrl.optional(),
  headers: serverInput.shape.headers,
  oauth: serverInput.shape.oauth,
  enabled: z.boolean().optional(),
});

export function transportOf(url: string): "http" | "sse" | "websocket" {
  const { protocol, pathname } = new URL(url);
  if (protocol.startsWith("ws")) return "websocket";
  return /\/sse\/?$/.test(pathname) ? "sse" : "http";
}

/** "notion" for https://mcp.notion.com/mcp, with a number if that is taken. */
export function nameFor(url: string, taken: string[]): string {
  const { hostname } = new URL(url);
  const labels = hostname.split(".");
  const [own = ""] = labels.filter(
    (label, index) => index === labels.length - 1 || !/^(mcp|api|www|server)$/.test(label),
  );
  const isNumeric = isIP(hostname.replace(/^\[|]$/g, "")) > 0;
  const stem = (!isNumeric && own.replace(/[^a-z0-9-]/g, "").slice(0, 30)) || "server";
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}-${number}`;
  return name;
}
