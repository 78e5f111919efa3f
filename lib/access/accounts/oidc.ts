import { and, eq } from "drizzle-orm";
import * as client from "openid-client";
import { address, settings } from "@/lib/base/config/settings";
import { createId } from "@/lib/base/create-id";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { connectionProblem } from "@/lib/platform/outbound/connection-problem";
import { proxiedFetch } from "@/lib/platform/outbound/proxied-fetch";
import { seal, unseal } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";
import { admitUser, takeInvitationOf } from "./invitations";
import type { User } from "./users";

const CALLBACK = "/api/auth/oidc/callback";
const TIMEOUT_SECONDS = 10;

type Checks = { pkceCodeVerifier: string; expectedState: string; expectedNonce: string };

const refuse = (cause: string, message: string): ParlorError => new ParlorError("FORBIDDEN", message, { cause });

export async function discover(): Promise<client.Configuration> {
  const { oidc } = settings();
  if (!oidc) throw new ParlorError("FEATURE_NOT_AVAILABLE", "No OpenID Connect provider is set up.");
  const { issuer, clientId, clientSecret } = oidc;
  const options = {
    timeout: TIMEOUT_SECONDS,
    [client.customFetch]: proxiedFetch as client.CustomFetch,
    execute: issuer.startsWith("http:") ? [client.allowInsecureRequests] : [],
  };
  const proof = clientSecret ? client.ClientSecretBasic(clientSecret) : client.None();
  return client.discovery(new URL(issuer), clientId, undefined, proof, options).catch((error: Error) => {
    const problem = connectionProblem(error, new URL(issuer).host);
    if (problem) throw refuse("provider", `${issuer} cannot be reached (${problem.text}).`);
    throw refuse("provider", `${issuer} gave no OpenID configuration (${error.message}). Check PARLOR_OIDC_ISSUER.`);
  });
}

/** Returns the URL to redirect the browser to, and the encrypted state that it must bring back in a cookie. */
export async function beginSignIn(): Promise<{ url: string; state: string }> {
  const checks: Checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
  };
  const url = client.buildAuthorizationUrl(await discover(), {
    redirect_uri: address(settings()) + CALLBACK,
    scope: "openid email",
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: "S256",
    state: checks.expectedState,
    nonce: checks.expectedNonce,
  });
  return { url: url.href, state: seal(JSON.stringify(checks), CALLBACK) };
}

async function readClaims(
  query: string,
  state: string,
): Promise<{ iss: string; sub: string; email?: unknown; email_verified?: unknown }> {
  const configuration = await discover();
  try {
    const url = new URL(address(settings()) + CALLBACK + query);
    const tokens = await client.authorizationCodeGrant(
      configuration,
      url,
      JSON.parse(unseal(state, CALLBACK)) as Checks,
    );
    const claims = tokens.claims() as client.IDToken;
    return claims.email
      ? claims
      : { ...(await client.fetchUserInfo(configuration, tokens.access_token, claims.sub)), ...claims };
  } catch (error) {
    const reason = connectionProblem(error, "the provider")?.text ?? (error as Error).message;
    throw refuse("provider", `The provider did not sign you in (${reason}).`);
  }
}

/**
 * Returns the user whom the provider has authenticated. The first sign-in links by e-mail address, and only if both the
 * provider and Parlor have verified it. Otherwise someone who signed up here with another person's address would get
 * access to that person's chats.
 */
export async function finishSignIn(query: string, state: string): Promise<User> {
  const { accounts, users } = database().tables;
  const { iss: providerId, sub: accountId, ...claims } = await readClaims(query, state);
  const email = String(claims.email ?? "").toLowerCase();
  return database().transaction(async (transaction) => {
    const [linked] = await transaction
      .select({ user: users })
      .from(accounts)
      .innerJoin(users, eq(users.id, accounts.userId))
      .where(and(eq(accounts.providerId, providerId), eq(accounts.accountId, accountId)));
    const [known] = linked ? [linked.user] : await transaction.select().from(users).where(eq(users.email, email));
    const isVerified = email && String(claims.email_verified) === "true" && !known?.addressUnverified;
    if (!linked && !isVerified)
      throw refuse("unverified", "The address has not been verified, by the provider or here.");
    if (known?.disabled) throw refuse("disabled", "This account has been disabled. Ask an admin.");
    const user = known ?? (await admitUser(transaction, email, await takeInvitationOf(transaction, email), true));
    const now = new Date();
    if (!linked)
      await transaction
        .insert(accounts)
        .values({ id: createId(), userId: user.id, providerId, accountId, createdAt: now, updatedAt: now });
    return user;
  });
}
