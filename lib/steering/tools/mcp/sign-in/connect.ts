import { randomBytes } from "node:crypto";
import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import { CALLBACK_PATH } from "@/lib/base/domain/tool";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { requireServer, askServer } from "../connections";
import { mcpHubSlot } from "../hub";
import type { Attempt, Credentials } from "./oauth";
import {
  changeSignIn,
  createSignIn,
  digest,
  readSignIns,
  sealFor,
  type SignIn,
  takesSignIn,
  unsealFor,
} from "./sign-ins";

const ATTEMPT_MS = 900_000;

export const connectInput = z.strictObject({
  returnTo: z
    .string()
    .max(2000)
    .regex(/^\/(?!\/)[!-[\]-~]*$/, "Give a path of Parlor's own, such as /settings")
    .default("/settings?tab=tools")
    .describe("The page of Parlor's that is shown after the sign-in."),
});

type Pending = Attempt & { returnTo: string; endsAt: number };

/** Gives the address at which the user signs in. `origin` is where their browser finds Parlor. */
export async function beginSignIn(
  owner: Owner,
  name: string,
  { origin, returnTo }: { origin: string; returnTo: string },
  signal: AbortSignal,
): Promise<string> {
  const server = await requireServer(owner, name);
  const { target, challenge = {} } = server;
  if (!takesSignIn(target)) throw new ParlorError("CONFLICT", "This server needs no sign-in.");
  const [known] = await readSignIns(owner, [server]);
  const earlier = known?.credentials ? unsealFor<Credentials>(known, known.credentials) : undefined;
  // A service that has forgotten a registration shows an error page, from which the user does not come back.
  const registration = known?.expired || known?.attempt ? undefined : earlier?.registration;
  const state = randomBytes(24).toString("base64url");
  const { startSignIn } = await import("./oauth");
  const { url, attempt } = await startSignIn({
    target,
    challenge,
    state,
    signal,
    redirectUri: origin + CALLBACK_PATH,
    earlier: { registration, scope: earlier?.scope },
  });
  const signIn = known ?? (await createSignIn(owner, name, target));
  const pending: Pending = { ...attempt, returnTo, endsAt: Date.now() + ATTEMPT_MS };
  await changeSignIn(signIn, { state: digest(state), attempt: sealFor(signIn, pending), problem: null });
  return url;
}

/** Uses the state up. Only the user who began a sign-in can finish it, so nobody can be tricked into giving a token. */
async function takeAttempt(userId: string, state: string): Promise<SignIn | undefined> {
  const { query, tables } = database();
  const { mcpSignIns: table } = tables;
  const [row] = await query
    .update(table)
    .set({ state: null })
    .where(and(eq(table.userId, userId), eq(table.state, digest(state))))
    .returning();
  if (!row) return undefined;
  await mcpHubSlot.get().sync();
  return (await readSignIns(row, mcpHubSlot.get().enabled())).find(({ id }) => id === row.id);
}

/** Takes the query with which the user came back. Undefined if it belongs to no sign-in of theirs. */
export async function finishSignIn(
  userId: string,
  answer: URLSearchParams,
): Promise<{ signIn: SignIn; returnTo: string; isConnected: boolean } | undefined> {
  const signIn = await takeAttempt(userId, answer.get("state") ?? "");
  if (!signIn?.attempt) return undefined;
  const { returnTo, endsAt, ...attempt } = unsealFor<Pending>(signIn, signIn.attempt);
  try {
    if (endsAt < Date.now()) throw new ParlorError("CONFLICT", "The sign-in took over 15 minutes. Try again.");
    const { redeemCode } = await import("./oauth");
    const credentials = sealFor(signIn, await redeemCode(signIn.target, attempt, answer));
    const fresh = { connectedAt: new Date(), expired: false, renewingUntil: null, attempt: null };
    await changeSignIn(signIn, { ...fresh, credentials });
    // Opening a session reads the server's tools.
    await askServer(signIn, signIn.server, async () => undefined);
    return { signIn, returnTo, isConnected: true };
  } catch (error) {
    await changeSignIn(signIn, { problem: publicError(error).message });
    return { signIn, returnTo, isConnected: false };
  }
}

/** Deletes the user's tokens. Returns whether the service has confirmed that they no longer work. */
export async function disconnect(owner: Owner, name: string): Promise<boolean> {
  const { query, tables } = database();
  const { mcpSignIns: table } = tables;
  const hub = mcpHubSlot.get();
  const signIn = (await readSignIns(owner, hub.enabled())).find(({ server }) => server === name);
  // The goodbye needs the token.
  if (signIn) await hub.hangUp(signIn.id);
  const [row] = await query
    .delete(table)
    .where(and(ownedBy(owner, table), eq(table.server, name)))
    .returning();
  if (!row) throw new ParlorError("NOT_FOUND", "You have not signed in to such a server.");
  if (!signIn || !row.credentials) return false;
  const { revokeTokens } = await import("./oauth");
  return revokeTokens(signIn.target, unsealFor<Credentials>(signIn, row.credentials));
}
