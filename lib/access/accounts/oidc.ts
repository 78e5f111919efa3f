import * as client from "openid-client";
import { address, type OidcSettings, settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { log } from "@/lib/base/process/log";
import { connectionProblem } from "@/lib/platform/outbound/connection-problem";
import { proxiedFetch } from "@/lib/platform/outbound/proxied-fetch";
import { seal, unseal } from "@/lib/platform/secrets/secret";
import { type Claims, groupsIn, isWithheld, usesGroups, verifiedEmail } from "./oidc-claims";

const CALLBACK = "/api/auth/oidc/callback";
const TIMEOUT_SECONDS = 10;

type Checks = { pkceCodeVerifier: string; expectedState: string; expectedNonce: string };

/** Whom the provider has authenticated. */
export interface Identity {
  issuer: string;
  subject: string;
  /** Undefined if there is no address, or it is not verified. */
  verifiedEmail: string | undefined;
  /** Whether the provider itself vouches for the address, and not only PARLOR_OIDC_TRUST_EMAIL. */
  isVouchedFor: boolean;
  groups: string[];
}

/** `cause` chooses what the sign-in page says. The message goes to the log. */
export const refuse = (cause: string, message: string): ParlorError => new ParlorError("FORBIDDEN", message, { cause });

export function requireOidc(): OidcSettings {
  const { oidc } = settings();
  if (!oidc) throw new ParlorError("FEATURE_NOT_AVAILABLE", "No OpenID Connect provider is set up.");
  return oidc;
}

/**
 * openid-client's own Basic authentication also escapes "-", "." and "_". Google's ids and secrets have those, and
 * Google does not decode them. A provider that does decode reads them unescaped just as well.
 */
function secretProof(secret: string): client.ClientAuth {
  return (server, metadata, body, headers) => {
    const methods = server.token_endpoint_auth_methods_supported ?? [];
    const takesOnlyPost = methods.includes("client_secret_post") && !methods.includes("client_secret_basic");
    if (takesOnlyPost) return client.ClientSecretPost(secret)(server, metadata, body, headers);
    const credentials = [metadata.client_id, secret].map((part) => encodeURIComponent(part).replaceAll("%20", "+"));
    headers.set("authorization", `Basic ${btoa(credentials.join(":"))}`);
  };
}

export async function discover(): Promise<client.Configuration> {
  const { issuer, clientId, clientSecret } = requireOidc();
  const options = {
    timeout: TIMEOUT_SECONDS,
    [client.customFetch]: proxiedFetch as client.CustomFetch,
    execute: issuer.startsWith("http:") ? [client.allowInsecureRequests] : [],
  };
  const proof = clientSecret ? secretProof(clientSecret) : client.None();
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
    scope: requireOidc().scopes.join(" "),
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: "S256",
    state: checks.expectedState,
    nonce: checks.expectedNonce,
  });
  return { url: url.href, state: seal(JSON.stringify(checks), CALLBACK) };
}

/** The ID token's claims, and those of the user info endpoint if the token lacks something that is needed. */
async function readClaims(query: string, state: string): Promise<{ token: client.IDToken; info: Claims }> {
  const oidc = requireOidc();
  const configuration = await discover();
  try {
    const url = new URL(address(settings()) + CALLBACK + query);
    const tokens = await client.authorizationCodeGrant(
      configuration,
      url,
      JSON.parse(unseal(state, CALLBACK)) as Checks,
    );
    const token = tokens.claims() as client.IDToken;
    const lacksGroups = usesGroups(oidc) && !groupsIn(token, oidc.groupsClaim);
    const asksForInfo = (!token.email || lacksGroups) && configuration.serverMetadata().userinfo_endpoint;
    return {
      token,
      info: asksForInfo ? await client.fetchUserInfo(configuration, tokens.access_token, token.sub) : {},
    };
  } catch (error) {
    const reason = connectionProblem(error, "the provider")?.text ?? reasonOf(error as Error);
    throw refuse("provider", `The provider did not sign you in (${reason}).`);
  }
}

/** The provider's own code, such as invalid_client, says more than the library's message. */
function reasonOf(error: Error & { error?: unknown }): string {
  return typeof error.error === "string" ? error.error.slice(0, 100) : error.message;
}

/** Redeems the code that the browser has brought back. */
export async function readIdentity(query: string, state: string): Promise<Identity> {
  const oidc = requireOidc();
  const { token, info } = await readClaims(query, state);
  const groups = groupsIn(token, oidc.groupsClaim) ?? groupsIn(info, oidc.groupsClaim);
  if (usesGroups(oidc) && !groups) {
    if (isWithheld(token, oidc.groupsClaim))
      throw refuse("provider", "The provider withheld this user's groups. Have it send only those assigned to Parlor.");
    log().info({ claim: oidc.groupsClaim }, "the provider sent no such claim, so this user is in no group");
  }
  // An address and the word that it is verified must come from one source.
  const source = token.email ? token : info;
  const email = verifiedEmail(source, oidc.trustsEmail);
  const isVouchedFor = verifiedEmail(source, false) !== undefined;
  return { issuer: token.iss, subject: token.sub, verifiedEmail: email, isVouchedFor, groups: groups ?? [] };
}
