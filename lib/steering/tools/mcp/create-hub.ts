import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { log } from "@/lib/base/process/log";
import { repeat } from "@/lib/base/process/repeat";
import type { Owner } from "@/lib/platform/actor";
import { SEPARATOR } from "@/lib/steering/tools/tool-input";
import { adoptTools, NO_OFFERS } from "./adopt-tools";
import { Connection } from "./connection";
import type { EnabledServer, McpHub, ServerEntry, ServerState, Work } from "./hub";
import { readDisabled, readSavedServers } from "./saved-servers";
import { OwnSessions } from "./sign-in/own-sessions";
import { readSignIns } from "./sign-in/sign-ins";

// Another instance may have changed the list.
const SYNC_MS = 5000;
const AWAIT_MS = 10_000;

interface Member {
  entry: ServerEntry;
  enabled: boolean;
  connection?: Connection;
}

function stateOf({ entry: { name, source, target, problem }, enabled, connection }: Member): ServerState {
  const remote = target?.transport === "stdio" ? undefined : target;
  return {
    name,
    source,
    transport: target?.transport ?? null,
    url: remote?.url.replace(/\?.*/, "?…") ?? null,
    headerNames: Object.keys(remote?.headers ?? {}),
    oauthClientId: remote?.oauth?.clientId ?? null,
    needsSignIn: connection?.challenge !== undefined,
    status: enabled ? (connection?.status ?? "error") : "disabled",
    error: enabled ? (problem ?? connection?.error ?? null) : null,
    protocolVersion: connection?.protocolVersion ?? null,
    tools: connection?.offers.tools.map((tool) => name + SEPARATOR + tool.name) ?? [],
  };
}

export async function createHub(fromFile: ServerEntry[]): Promise<McpHub> {
  let members = new Map<string, Member>();
  let lastSync: Promise<void> = Promise.resolve();
  let closed = false;
  const closing = new Set<Promise<void>>();
  const ownSessions = new OwnSessions();

  function drop({ connection }: Member): void {
    if (!connection) return;
    const done: Promise<void> = connection.close().finally(() => closing.delete(done));
    closing.add(done);
  }

  async function reconcile(): Promise<void> {
    const [saved, disabled] = await Promise.all([readSavedServers(), readDisabled()]);
    if (closed) return;
    const next = new Map<string, Member>();
    for (const entry of [...fromFile, ...saved.map((server) => ({ ...server, source: "settings" }) as ServerEntry)]) {
      const { name, target, offInFile } = entry;
      if (next.has(name)) continue;
      const known = members.get(name);
      const enabled = !offInFile && !disabled.includes(name);
      if (known?.enabled === enabled && isDeepStrictEqual(known.entry, entry)) next.set(name, known);
      else next.set(name, { entry, enabled, connection: enabled && target ? new Connection(name, target) : undefined });
    }
    for (const [name, member] of members) if (next.get(name) !== member) drop(member);
    members = next;
  }

  /** Syncs run one at a time, so that an older read of the settings never overwrites a newer one. */
  function sync(): Promise<void> {
    lastSync = lastSync.then(reconcile, reconcile);
    return lastSync;
  }

  function enabled(): EnabledServer[] {
    return [...members.values()].flatMap(({ entry: { name, target }, connection }) => {
      if (!connection || !target) return [];
      const { status, error, challenge, offers } = connection;
      return [{ name, target, status, error, challenge, offers }];
    });
  }

  async function use<Value>(owner: Owner, name: string, work: Work<Value>): Promise<Value> {
    const named = enabled().filter((server) => server.name === name);
    const [signIn] = await readSignIns(owner, named);
    if (signIn?.connectedAt) return ownSessions.use(signIn, work);
    const connection = members.get(name)?.connection;
    if (!connection) throw new Error(`The MCP server ${name} is not connected.`);
    return connection.use(work);
  }

  for (const { name, problem } of fromFile) if (problem) log().warn({ server: name }, problem);
  await sync();
  const syncer = repeat("reading the MCP servers", SYNC_MS, sync);
  return {
    sync,
    servers: () => [...members.values()].map(stateOf),
    enabled,
    use,
    hangUp: (signInId) => ownSessions.close(signInId),
    async tools(owner) {
      const servers = enabled();
      const signIns = await readSignIns(owner, servers);
      return servers.flatMap(({ name, offers }) => {
        const own = signIns.find(({ server, connectedAt }) => server === name && connectedAt);
        return adoptTools(name, own ? (own.offers ?? NO_OFFERS) : offers, (work) => use(owner, name, work));
      });
    },
    async awaitServers(names) {
      if (names.some((name) => !members.has(name))) await sync();
      const tries = names.flatMap((name) => members.get(name)?.connection?.firstTry ?? []);
      if (tries.length === 0) return;
      const timer = new AbortController();
      await Promise.race([Promise.all(tries), sleep(AWAIT_MS, undefined, timer).catch(() => undefined)]);
      timer.abort();
    },
    test: async (name) => members.get(name)?.connection?.check(),
    async close() {
      closed = true;
      await syncer.stop();
      members.forEach(drop);
      await Promise.all([...closing, ownSessions.close()]);
    },
  };
}
