// The requests to an authorisation server. This module loads the MCP SDK, so it is imported only when it is needed.
import {
  type AuthorizationServerMetadata,
  checkResourceAllowed,
  discoverOAuthServerInfo,
  exchangeAuthorization,
  type FetchLike,
  type OAuthClientInformationMixed,
  OAuthError,
  type OAuthTokens,
  refreshAuthorization,
  registerClient,
  RegistrationRejectedError,
  selectClientAuthMethod,
  startAuthorization,
} from "@modelcontextprotocol/client";
import { isLoopback } from "@/lib/base/config/settings";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { fetchOutbound } from "@/lib/platform/outbound/outbound";
import { hideHeaders } from "@/lib/platform/outbound/saved-headers";
import type { Challenge, RemoteTarget } from "../target";

export const REQUEST_MS = 10_000;
const MAX_ANSWER_BYTES = 1_000_000;
const MAX_REASON_LENGTH = 300;
const PASSING_FAULTS = ["server_error", "temporarily_unavailable", "too_many_requests"];

/** The authorisation server, and Parlor's registration there. */
export interface Registration {
  issuerUrl: string;
  metadata?: AuthorizationServerMetadata;
  /** The MCP server that tokens are asked for (RFC 8707). */
  resource?: string;
  client: OAuthClientInformationMixed;
  redirectUri: string;
}

/** What must be kept between sending the user to sign in and their return. */
export interface Attempt {
  registration: Registration;
  verifier: string;
  scope?: string;
}

export interface Credentials {
  registration: Registration;
  accessToken: string;
  refreshToken?: string;
  /** Shortly before the access token expires, in milliseconds since 1970. */
  renewAt?: number;
  /** What was granted, and whatever more the server has asked for since. */
  scope?: string;
}

const failed = (message: string): ParlorError => new ParlorError("INVALID_PARAMETER", message, { cause: "sign-in" });

/** The MCP server names these addresses, so only its own host may be on a private network. */
function fetchFor(target: RemoteTarget, signal?: AbortSignal): FetchLike {
  return async (url, { method, headers, body } = {}) => {
    const answer = await fetchOutbound({
      url,
      method,
      headers: Object.fromEntries(new Headers(headers)),
      body: body?.toString(),
      signal,
      trusted: new URL(url).hostname === new URL(target.url).hostname,
      staysPut: method === "POST",
      timeoutMs: REQUEST_MS,
      maxBytes: MAX_ANSWER_BYTES,
    });
    const content = answer.body.length > 0 ? new Uint8Array(answer.body) : null;
    return new Response(content, { status: answer.status, headers: { "content-type": answer.contentType } });
  };
}

/** The SDK's errors, in words for people and without the secrets that an answer may repeat. */
function explained(error: unknown, secrets: Record<string, string> = {}): ParlorError {
  if (isParlorError(error)) return error;
  const { name, message } = error as Error;
  if (error instanceof RegistrationRejectedError)
    return failed(
      `The sign-in service did not let Parlor register (HTTP ${error.status}). An admin can register it there, and enter the client ID with the server.`,
    );
  if (name === "ZodError" || name === "SyntaxError" || /Invalid OAuth error response/.test(message))
    return failed("The sign-in service gave an answer that Parlor cannot read. Try again later.");
  const reason = hideHeaders(message || (error as OAuthError).code, secrets).slice(0, MAX_REASON_LENGTH);
  return failed(`The sign-in service answered: ${reason}`);
}

function discover(target: RemoteTarget, { resourceMetadataUrl }: Challenge, signal: AbortSignal) {
  // The address's query may hold a key.
  const { origin, pathname } = new URL(target.url);
  return discoverOAuthServerInfo(origin + pathname, { resourceMetadataUrl, fetchFn: fetchFor(target, signal) });
}

/** Whether a server that answered HTTP 401 wants OAuth, rather than a key. Never rejects. */
export async function offersSignIn(target: RemoteTarget, challenge: Challenge, signal: AbortSignal): Promise<boolean> {
  if (challenge.resourceMetadataUrl) return true;
  const found = await discover(target, challenge, signal).catch(() => undefined);
  return Boolean(found?.resourceMetadata ?? found?.authorizationServerMetadata);
}

export const joinScopes = (...scopes: (string | undefined)[]): string | undefined =>
  [...new Set(scopes.flatMap((scope) => scope?.match(/\S+/g) ?? []))].join(" ") || undefined;

interface Start {
  target: RemoteTarget;
  challenge: Challenge;
  redirectUri: string;
  state: string;
  /** Of an earlier sign-in. Its registration is used again if it still fits. */
  earlier?: Partial<Pick<Credentials, "registration" | "scope">>;
  signal: AbortSignal;
}

async function findClient(
  { target, earlier, signal }: Start,
  { issuerUrl, metadata, redirectUri }: Omit<Registration, "client">,
  scope: string | undefined,
): Promise<OAuthClientInformationMixed> {
  if (target.oauth) return { client_id: target.oauth.clientId, client_secret: target.oauth.clientSecret };
  const known = earlier?.registration;
  if (known?.issuerUrl === issuerUrl && known.redirectUri === redirectUri) {
    const endsAt = (known.client.client_secret_expires_at || Infinity) * 1000;
    const { scope: registered = scope } = known.client as { scope?: string };
    if (endsAt > Date.now() && joinScopes(registered, scope) === joinScopes(registered)) return known.client;
  }
  if (metadata && !metadata.registration_endpoint)
    throw failed(
      `The sign-in service takes only apps that were registered by hand. An admin can register Parlor there, with the redirect address ${redirectUri}, and enter the client ID with the server.`,
    );
  const methods = metadata?.token_endpoint_auth_methods_supported;
  const clientMetadata = {
    client_name: "Parlor",
    redirect_uris: [redirectUri],
    grant_types: ["authorization_code", "refresh_token"],
    response_types: ["code"],
    application_type: isLoopback(new URL(redirectUri).hostname) ? "native" : "web",
    token_endpoint_auth_method: ["none", "client_secret_post", "client_secret_basic"].find((each) =>
      methods?.includes(each),
    ),
  };
  return registerClient(issuerUrl, { metadata, clientMetadata, scope, fetchFn: fetchFor(target, signal) });
}

/** Finds the authorisation server, registers there if need be, and gives the address at which the user signs in. */
export async function startSignIn(start: Start): Promise<{ url: string; attempt: Attempt }> {
  const { target, challenge, redirectUri, state, earlier, signal } = start;
  try {
    const found = await discover(target, challenge, signal);
    const { authorizationServerUrl: issuerUrl, authorizationServerMetadata: metadata, resourceMetadata } = found;
    if (!metadata && !resourceMetadata) throw failed("This server does not say where to sign in.");
    const resource = resourceMetadata?.resource;
    // Otherwise one server could obtain a token that is meant for another.
    if (resource && !checkResourceAllowed({ requestedResource: target.url, configuredResource: resource }))
      throw failed(`This server asks for a sign-in to ${resource}, which is not its own address.`);
    const wanted = joinScopes(earlier?.scope, challenge.scope ?? resourceMetadata?.scopes_supported?.join(" "));
    const scope =
      wanted &&
      joinScopes(
        wanted,
        metadata?.scopes_supported?.find((each) => each === "offline_access"),
      );
    const place = { issuerUrl, metadata, resource, redirectUri };
    const client = await findClient(start, place, scope);
    const { authorizationUrl: url, codeVerifier: verifier } = await startAuthorization(issuerUrl, {
      metadata,
      clientInformation: client,
      redirectUrl: redirectUri,
      scope,
      state,
      resource,
    });
    if (url.protocol !== "https:" && !(url.protocol === "http:" && isLoopback(url.hostname)))
      throw failed("This server's sign-in page does not use HTTPS, so Parlor does not open it.");
    return { url: url.href, attempt: { registration: { ...place, client }, verifier, scope } };
  } catch (error) {
    throw explained(error);
  }
}

function credentialsOf(registration: Registration, tokens: OAuthTokens, scope: string | undefined): Credentials {
  const { access_token: accessToken, refresh_token: refreshToken, expires_in: seconds } = tokens;
  const renewAt = seconds ? Date.now() + Math.max(seconds / 2, seconds - 60) * 1000 : undefined;
  return { registration, accessToken, refreshToken, renewAt, scope: tokens.scope ?? scope };
}

/** `answer` is the query with which the user came back. */
export async function redeemCode(
  target: RemoteTarget,
  { registration, verifier, scope }: Attempt,
  answer: URLSearchParams,
): Promise<Credentials> {
  const { issuerUrl, metadata, client, redirectUri, resource } = registration;
  const code = answer.get("code");
  const refusal = answer.get("error");
  if (refusal === "access_denied") throw failed("The sign-in was declined.");
  if (refusal || !code) throw explained(new Error(answer.get("error_description") ?? refusal ?? "no code"));
  const tokens = await exchangeAuthorization(issuerUrl, {
    metadata,
    clientInformation: client,
    authorizationCode: code,
    iss: answer.get("iss") ?? undefined,
    codeVerifier: verifier,
    redirectUri,
    resource,
    fetchFn: fetchFor(target),
  }).catch((error: unknown) => Promise.reject(explained(error, { code, secret: client.client_secret ?? "" })));
  return credentialsOf(registration, tokens, scope);
}

/** Undefined if the sign-in has ended for good. Rejects if the fault may pass. */
export async function renewTokens(target: RemoteTarget, old: Credentials): Promise<Credentials | undefined> {
  const { registration, refreshToken, scope } = old;
  const { issuerUrl, metadata, client, resource } = registration;
  if (!refreshToken) return undefined;
  try {
    const request = { metadata, clientInformation: client, refreshToken, resource, fetchFn: fetchFor(target) };
    return credentialsOf(registration, await refreshAuthorization(issuerUrl, request), scope);
  } catch (error) {
    if (error instanceof OAuthError && !PASSING_FAULTS.includes(error.code)) return undefined;
    throw explained(error, { refreshToken, secret: client.client_secret ?? "" });
  }
}

/** Asks the authorisation server to end the tokens (RFC 7009), which the SDK cannot. Returns whether it agreed. */
export async function revokeTokens(target: RemoteTarget, credentials: Credentials): Promise<boolean> {
  const { metadata, client } = credentials.registration;
  const endpoint = metadata && "revocation_endpoint" in metadata && metadata.revocation_endpoint;
  if (typeof endpoint !== "string") return false;
  const { client_id: id, client_secret: secret = "" } = client;
  const method = selectClientAuthMethod(client, metadata?.token_endpoint_auth_methods_supported ?? []);
  const inHeader = method === "client_secret_basic";
  const headers = {
    "content-type": "application/x-www-form-urlencoded",
    ...(inHeader && { authorization: `Basic ${Buffer.from(`${id}:${secret}`).toString("base64")}` }),
  };
  async function revoke(token: string): Promise<boolean> {
    const body = new URLSearchParams({ token, client_id: id });
    if (method === "client_secret_post") body.set("client_secret", secret);
    const answer = await fetchFor(target)(endpoint as string, { method: "POST", headers, body }).catch(() => undefined);
    return answer?.ok ?? false;
  }
  // The first is the one that lasts. Not every service can revoke an access token.
  const tokens = [credentials.refreshToken ?? [], credentials.accessToken].flat();
  const [isRevoked = false] = await Promise.all(tokens.map(revoke));
  return isRevoked;
}
