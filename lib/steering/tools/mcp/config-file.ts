import { readFile, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { z } from "zod";
import { invalidInput } from "@/lib/base/errors/invalid-input";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { decodeText } from "@/lib/base/text/decode-text";
import { mapStrings } from "@/lib/base/text/map-strings";
import { isObject } from "@/lib/models/json-schema/json-schema";
import { parseLenient } from "@/lib/models/structured-output/lenient-json";
import { headersInput } from "@/lib/platform/outbound/header-input";
import type { ServerEntry } from "./hub";
import type { Target } from "./target";
import { MAX_SERVERS, oauthInput, serverName, serverUrl, transportOf } from "./server-input";

const MAX_FILE_BYTES = 1_000_000;

const scalar = z.union([z.string(), z.number(), z.boolean()]).transform(String);
const program = z.object({
  command: z.string().min(1),
  args: z.array(scalar).default([]),
  env: z.record(z.string(), scalar).default({}),
  cwd: z.string().optional(),
});
const remote = z.object({
  url: serverUrl,
  headers: headersInput.default({}),
  // Other clients keep switches and scopes under this name too.
  oauth: z.preprocess(
    (value) => (isObject(value) && "clientId" in value ? value : undefined),
    z.object(oauthInput.shape).optional(),
  ),
});

/** MCP clients differ in how their config files spell the transports. */
const transports: [RegExp, "http" | "sse" | "websocket"][] = [
  [/^(streamable[-_]?)?http$/i, "http"],
  [/^sse$/i, "sse"],
  [/^(ws|websocket)$/i, "websocket"],
];

function targetOf(value: unknown): Target {
  if (!isObject(value) || !("command" in value || "url" in value)) throw new Error("Give it a command or a url.");
  const parsed = "command" in value ? program.safeParse(value) : remote.safeParse(value);
  if (parsed.error) throw invalidInput(parsed.error);
  if ("command" in parsed.data) return { transport: "stdio", ...parsed.data };
  const type = value.type ?? value.transport;
  const transport = type
    ? transports.find(([spelling]) => spelling.test(String(type)))?.[1]
    : transportOf(parsed.data.url);
  if (!transport) throw new Error("type: Give http, sse or websocket.");
  return { transport, ...parsed.data };
}

/** Expands `${NAME}` and `${env:NAME}`, as other MCP clients do in their config files. */
function withVariables(text: string): string {
  return text.replace(/\$\{(?:env:)?(\w+)\}/g, (_, name: string) => {
    const value = process.env[name];
    if (value === undefined) throw new Error(`It names the environment variable ${name}, which is not set.`);
    return value;
  });
}

function entryOf(name: string, value: unknown, folder: string): ServerEntry {
  const entry = {
    name,
    source: "file" as const,
    offInFile: isObject(value) && (value.disabled === true || value.enabled === false),
  };
  try {
    const { error } = z.object({ name: serverName }).safeParse({ name });
    if (error) throw invalidInput(error);
    const target = targetOf(mapStrings(value, withVariables, false));
    return {
      ...entry,
      target: target.transport === "stdio" ? { ...target, cwd: resolve(folder, target.cwd ?? "") } : target,
    };
  } catch (error) {
    return { ...entry, problem: `Its entry in PARLOR_MCP_CONFIG is wrong. ${(error as Error).message}` };
  }
}

/**
 * Throws if the file cannot be read, which stops Parlor from starting. An invalid entry only sets that server's
 * `problem`.
 */
export async function readMcpConfig(path: string | undefined): Promise<ServerEntry[]> {
  if (!path) return [];
  const refuse = (problem: string): ParlorError =>
    new ParlorError("INVALID_PARAMETER", `PARLOR_MCP_CONFIG names ${path}, which ${problem}.`);
  const unreadable = ({ code }: NodeJS.ErrnoException): Promise<never> =>
    Promise.reject(refuse(`cannot be read (${code})`));
  if ((await stat(path).catch(unreadable)).size > MAX_FILE_BYTES) throw refuse("is over 1 MB");
  const bytes = await readFile(path).catch(unreadable);
  // Editors allow comments and trailing commas in this file.
  const { text } = await decodeText(bytes);
  const parsed = parseLenient(text, 0, true);
  if ("problem" in parsed)
    throw refuse(`is not valid JSON (line ${text.slice(0, parsed.at).split("\n").length}: ${parsed.problem})`);
  const file = parsed.value;
  const servers = isObject(file) && (file.mcpServers ?? file.servers);
  if (!isObject(servers)) throw refuse('has no "mcpServers" object');
  if (Object.keys(servers).length > MAX_SERVERS) throw refuse(`has more than ${MAX_SERVERS} servers`);
  return Object.entries(servers).map(([name, value]) => entryOf(name, value, dirname(path)));
}
