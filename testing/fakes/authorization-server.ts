import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { DemoInMemoryAuthProvider } from "@modelcontextprotocol/sdk/examples/server/demoInMemoryOAuthProvider.js";
import { InvalidGrantError, InvalidTokenError } from "@modelcontextprotocol/sdk/server/auth/errors.js";
import { mcpAuthRouter } from "@modelcontextprotocol/sdk/server/auth/router.js";
import express from "express";

const LOGIN_PAGE = (id) => `<!doctype html><html lang="en"><title>Sign in</title><form action="/login">
  <input type="hidden" name="id" value="${id}"><label>Account <input name="account"></label>
  <button name="answer" value="allow">Allow</button><button name="answer" value="deny">Deny</button></form>`;

/** The SDK's demonstration provider, with what it lacks: a sign-in page, accounts, rotating refresh tokens, revocation. */
class Provider extends DemoInMemoryAuthProvider {
  lifetimeSeconds = 3600;
  logins = new Map();
  refreshTokens = new Map();

  override async authorize(client, params, response) {
    const id = randomUUID();
    this.logins.set(id, { client, params });
    response.send(LOGIN_PAGE(id));
  }

  logIn({ id, account, answer }, response) {
    const { client, params } = this.logins.get(id);
    if (answer === "deny") return response.redirect(`${params.redirectUri}?error=access_denied&state=${params.state}`);
    return super.authorize(client, { ...params, account }, response);
  }

  override async exchangeAuthorizationCode(client, code, verifier) {
    const { account, scopes, resource } = this.codes.get(code).params;
    const { access_token: unused } = await super.exchangeAuthorizationCode(client, code, verifier);
    this.tokens.delete(unused);
    return this.issue({ account, scopes, resource, clientId: client.client_id });
  }

  override async exchangeRefreshToken(client, refreshToken) {
    const grant = this.refreshTokens.get(refreshToken);
    if (grant?.clientId !== client.client_id) throw new InvalidGrantError("The refresh token is not valid");
    this.refreshTokens.delete(refreshToken);
    return this.issue(grant);
  }

  override async verifyAccessToken(token) {
    const info = await super.verifyAccessToken(token).catch(() => Promise.reject(new InvalidTokenError("Expired")));
    return { ...info, extra: { account: this.tokens.get(token).account } };
  }

  async revokeToken(_client, { token }) {
    this.tokens.delete(token);
    this.refreshTokens.delete(token);
  }

  issue(grant) {
    const token = `access-${randomUUID()}`;
    const refreshToken = `refresh-${randomUUID()}`;
    this.tokens.set(token, { ...grant, token, expiresAt: Date.now() + 3_600_000 });
    this.refreshTokens.set(refreshToken, grant);
    return { access_token: token, refresh_token: refreshToken, token_type: "bearer", expires_in: this.lifetimeSeconds };
  }
}

/** An Express app on loopback. `faults` holds, by path, a handler that answers in the place of the real one. */
export async function listen() {
  const app = express();
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  const faults = new Map();
  const paths: string[] = [];
  app.use((request, response, next) => {
    paths.push(request.path);
    (faults.get(request.path) ?? (() => next()))(request, response, next);
  });
  return {
    app,
    faults,
    paths,
    url: `http://127.0.0.1:${server.address().port}`,
    stop: () => server.close().closeAllConnections(),
  };
}

/** The MCP SDK's own authorisation server. It gives tokens only for `resource`. */
export async function serveAuthorization(resource: string, { registers = true } = {}) {
  const served = await listen();
  const provider = new Provider((asked) => asked?.href === resource);
  if (!registers) provider.clientsStore.registerClient = undefined;
  const unlimited = { rateLimit: false };
  served.app.get("/login", (request, response) => provider.logIn(request.query, response));
  served.app.use(
    mcpAuthRouter({
      provider,
      issuerUrl: new URL(served.url),
      authorizationOptions: unlimited,
      clientRegistrationOptions: unlimited,
      tokenOptions: unlimited,
      revocationOptions: unlimited,
    }),
  );
  return { ...served, provider };
}

/** Does on the sign-in page what a person would, and returns the address that they are sent back to. */
export async function logIn(url: string, account: string, answer = "allow"): Promise<string> {
  const [, id] = /name="id" value="([\w-]+)"/.exec(await (await fetch(url)).text());
  const sent = await fetch(new URL(`/login?${new URLSearchParams({ id, account, answer })}`, url), {
    redirect: "manual",
  });
  return sent.headers.get("location");
}
