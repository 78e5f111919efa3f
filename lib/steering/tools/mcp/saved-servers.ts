import { asc, eq, sql } from "drizzle-orm";
import type { z } from "zod";
import type { Queries } from "@/db/database";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { keptHeaders } from "@/lib/platform/outbound/saved-headers";
import { seal, unseal } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";
import { SEPARATOR } from "@/lib/steering/tools/tool-input";
import { mcpHubSlot, type ServerState } from "./hub";
import type { RemoteTarget } from "./target";
import { MAX_SERVERS, nameFor, type serverChanges, type serverInput, transportOf } from "./server-input";
import { forgetSignIns } from "./sign-in/sign-ins";

const parseNames = (stored: string | undefined): string[] => JSON.parse(stored || "[]") as string[];

export const readDisabled = async (): Promise<string[]> => parseNames(await readValue("disabledMcpServers"));

const setEnabled = (name: string, enabled: boolean): Promise<void> =>
  changeValue("disabledMcpServers", (stored) =>
    JSON.stringify([...parseNames(stored).filter((other) => other !== name), ...(enabled ? [] : [name])]),
  );

export async function readSavedServers(): Promise<{ name: string; target: RemoteTarget }[]> {
  const {
    query,
    tables: { mcpServers },
  } = database();
  return (await query.select().from(mcpServers).orderBy(asc(mcpServers.name))).map(
    ({ name, transport, credentials }) => ({
      name,
      target: { transport, ...(JSON.parse(unseal(credentials, name)) as Omit<RemoteTarget, "transport">) },
    }),
  );
}

function rowOf(name: string, { transport, url, headers, oauth }: RemoteTarget) {
  if ((transport === "websocket") !== (transportOf(url) === "websocket"))
    throw new ParlorError(
      "INVALID_PARAMETER",
      "url: A WebSocket's address, and no other, begins with ws:// or wss://.",
    );
  return { name, transport, credentials: seal(JSON.stringify({ url, headers, oauth }), name) };
}

/** Deletes all permissions for a server's tools, so that they do not pass to a different server of the same name. */
async function forgetPermissions(queries: Queries, name: string): Promise<void> {
  const { toolPermissions } = database().tables;
  const prefix = name + SEPARATOR;
  await queries
    .delete(toolPermissions)
    .where(sql`substr(${toolPermissions.name}, 1, ${sql.raw(String(prefix.length))}) = ${prefix}`);
}

export async function listServers(actor: Actor): Promise<ServerState[]> {
  requireAdmin(actor);
  await mcpHubSlot.get().sync();
  return mcpHubSlot.get().servers();
}

async function requireServer(actor: Actor, name: string): Promise<ServerState> {
  const server = (await listServers(actor)).find((candidate) => candidate.name === name);
  if (!server) throw notFound("MCP server");
  return server;
}

const inFile = (what: string): ParlorError =>
  new ParlorError("CONFLICT", `This server comes from the file that PARLOR_MCP_CONFIG names. ${what} there.`);

export async function addServer(
  actor: Actor,
  { name: given, url, transport = transportOf(url), headers = {}, oauth }: z.infer<typeof serverInput>,
): Promise<ServerState> {
  const servers = await listServers(actor);
  if (servers.length >= MAX_SERVERS)
    throw new ParlorError("CONFLICT", `There can be at most ${MAX_SERVERS} MCP servers.`);
  const name =
    given ??
    nameFor(
      url,
      servers.map((server) => server.name),
    );
  const taken = new ParlorError("CONFLICT", `There is an MCP server named "${name}" already. Choose another name.`);
  if (servers.some((server) => server.name === name)) throw taken;
  await database().transaction(async (transaction) => {
    const row = rowOf(name, { transport, url, headers, oauth: oauth ?? undefined });
    const added = await transaction.insert(database().tables.mcpServers).values(row).onConflictDoNothing().returning();
    if (added.length === 0) throw taken;
    await forgetPermissions(transaction, name);
    await forgetSignIns(transaction, name);
  });
  await setEnabled(name, true);
  return requireServer(actor, name);
}

export async function changeServer(
  actor: Actor,
  name: string,
  { enabled, ...changes }: z.infer<typeof serverChanges>,
): Promise<ServerState> {
  const { mcpServers } = database().tables;
  const { source } = await requireServer(actor, name);
  const changesTarget = Boolean(changes.url ?? changes.transport ?? changes.headers) || changes.oauth !== undefined;
  if (changesTarget) {
    const saved = source === "settings" && (await readSavedServers()).find((server) => server.name === name)?.target;
    if (!saved) throw inFile("Change it");
    const { url = saved.url, transport = changes.url ? transportOf(url) : saved.transport } = changes;
    const isElsewhere = new URL(url).origin !== new URL(saved.url).origin;
    const { oauth = isElsewhere ? null : saved.oauth } = changes;
    const headers = keptHeaders({ url, headers: changes.headers }, saved);
    const row = rowOf(name, { transport, url, headers, oauth: oauth ?? undefined });
    await database().transaction(async (transaction) => {
      await transaction.update(mcpServers).set(row).where(eq(mcpServers.name, name));
      if (isElsewhere) await forgetPermissions(transaction, name);
      if (url !== saved.url) await forgetSignIns(transaction, name);
    });
  }
  if (enabled !== undefined) await setEnabled(name, enabled);
  const server = await requireServer(actor, name);
  if (enabled && server.status === "disabled") throw inFile("Switch it on");
  return server;
}

export async function deleteServer(actor: Actor, name: string): Promise<void> {
  const { mcpServers } = database().tables;
  if ((await requireServer(actor, name)).source === "file") throw inFile("Delete it");
  await database().transaction(async (transaction) => {
    await transaction.delete(mcpServers).where(eq(mcpServers.name, name));
    await forgetPermissions(transaction, name);
    await forgetSignIns(transaction, name);
  });
  await mcpHubSlot.get().sync();
}

export async function testServer(actor: Actor, name: string): Promise<ServerState> {
  await requireServer(actor, name);
  await mcpHubSlot.get().test(name);
  return requireServer(actor, name);
}
