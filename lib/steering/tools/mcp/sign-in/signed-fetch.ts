import { setTimeout as sleep } from "node:timers/promises";
import { extractWWWAuthenticateParams } from "@modelcontextprotocol/client";
import { and, eq, isNull, lt, or, type SQL } from "drizzle-orm";
import { proxiedFetch } from "@/lib/platform/outbound/proxied-fetch";
import { database } from "@/lib/platform/storage/database";
import { signInNeeded } from "@/lib/steering/tools/sign-in-needed";
import { type Credentials, joinScopes, renewTokens, REQUEST_MS } from "./oauth";
import { sealFor, type SignIn, unsealFor } from "./sign-ins";

const LEASE_MS = REQUEST_MS + 5000;
const POLL_MS = 100;

/** Matches the row until the user disconnects or signs in anew, perhaps with another account. */
function isCurrent({ id, connectedAt }: SignIn): SQL | undefined {
  const { mcpSignIns: table } = database().tables;
  return and(eq(table.id, id), eq(table.connectedAt, connectedAt as Date));
}

async function change(signIn: SignIn, changes: Partial<SignIn>): Promise<void> {
  const { query, tables } = database();
  await query.update(tables.mcpSignIns).set(changes).where(isCurrent(signIn));
}

/** Read for each request, so that a Disconnect on any instance holds at once. */
async function readCredentials(signIn: SignIn): Promise<Credentials> {
  const { query, tables } = database();
  const { credentials, expired } = tables.mcpSignIns;
  const [row] = await query.select({ credentials, expired }).from(tables.mcpSignIns).where(isCurrent(signIn));
  if (!row?.credentials || row.expired) throw signInNeeded(signIn.server);
  return unsealFor(signIn, row.credentials);
}

/** Changes the credentials, one caller at a time on all instances. If `update` gives none, the sign-in has expired. */
async function underLease(
  signIn: SignIn,
  update: (credentials: Credentials) => Promise<Credentials | undefined>,
): Promise<Credentials> {
  const { query, tables } = database();
  const { mcpSignIns: table } = tables;
  for (;;) {
    const taken = await query
      .update(table)
      .set({ renewingUntil: new Date(Date.now() + LEASE_MS) })
      .where(and(isCurrent(signIn), or(isNull(table.renewingUntil), lt(table.renewingUntil, new Date()))))
      .returning({ id: table.id });
    if (taken.length > 0) break;
    // This throws once the sign-in is gone.
    await readCredentials(signIn);
    await sleep(POLL_MS);
  }
  try {
    const next = await update(await readCredentials(signIn));
    await change(signIn, next ? { credentials: sealFor(signIn, next) } : { expired: true });
    if (!next) throw signInNeeded(signIn.server);
    return next;
  } finally {
    await change(signIn, { renewingUntil: null });
  }
}

/** Takes no signal: an answer that is dropped may hold the only refresh token that still works. */
function renew(signIn: SignIn, stale: Credentials): Promise<Credentials> {
  return underLease(signIn, async (stored) => {
    const isRenewed = stored.accessToken !== stale.accessToken || stored.renewAt !== stale.renewAt;
    return isRenewed ? stored : renewTokens(signIn.target, stored);
  });
}

/**
 * A `fetch` that sends the user's token, and renews it when it is old or refused. Throws `signInNeeded` where only the
 * user can help. `onToken` learns each token, so that it can be hidden in messages.
 */
export function signedFetch(signIn: SignIn, onToken: (token: string) => void): typeof proxiedFetch {
  const { origin } = new URL(signIn.target.url);
  return async (url, init = {}) => {
    if (new URL(url).origin !== origin) throw new Error("It points to another host, which is not sent your sign-in.");
    function send({ accessToken }: Credentials): Promise<Response> {
      onToken(accessToken);
      const headers = new Headers(init.headers);
      headers.set("authorization", `Bearer ${accessToken}`);
      return proxiedFetch(url, { ...init, headers });
    }

    const stored = await readCredentials(signIn);
    const isOld = stored.refreshToken !== undefined && (stored.renewAt ?? Infinity) < Date.now();
    let response = await send(isOld ? await renew(signIn, stored) : stored);
    if (response.status === 401 && !isOld) {
      await response.body?.cancel();
      response = await send(await renew(signIn, stored));
    }
    const { error, scope } = extractWWWAuthenticateParams(response);
    const wantsMore = response.status === 403 && error === "insufficient_scope";
    if (response.status !== 401 && !wantsMore) return response;

    await response.body?.cancel();
    if (wantsMore) await underLease(signIn, async (now) => ({ ...now, scope: joinScopes(now.scope, scope) }));
    // Only a request counts. A server may refuse to open a stream of news and still take calls.
    else if (init.method === "POST" || signIn.target.transport === "sse") await change(signIn, { expired: true });
    throw signInNeeded(signIn.server);
  };
}
