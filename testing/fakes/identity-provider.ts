import { generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

type Claims = Record<string, unknown>;

const encode = (value: object): string => Buffer.from(JSON.stringify(value)).toString("base64url");

/**
 * An OpenID provider that signs in whoever `token` describes, in any shape. Like Google, it compares Basic credentials
 * without decoding them.
 */
export class IdentityProvider {
  readonly clientId = "1234-ab_cd.apps.example.com";
  readonly clientSecret = "SECRET-a_b.c~d";
  authMethods = ["client_secret_post", "client_secret_basic"];
  /** The next user's claims: in the ID token, and at the user info endpoint. */
  token: Claims = {};
  info: Claims = {};
  /** What the last sign-in asked for. */
  scope = "";
  private nonce = "";
  private readonly keys = generateKeyPairSync("rsa", { modulusLength: 2048 });
  private readonly server = createServer(async (request, response) => {
    const url = new URL(request.url ?? "", this.issuer);
    if (url.pathname === "/authorize") return void response.writeHead(302, { location: this.authorize(url) }).end();
    const body = await this.answer(url.pathname, request);
    response.writeHead("error" in body ? 401 : 200, { "content-type": "application/json" }).end(JSON.stringify(body));
  });

  get issuer(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  async start(): Promise<void> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }

  private authorize({ searchParams: query }: URL): string {
    this.nonce = query.get("nonce") ?? "";
    this.scope = query.get("scope") ?? "";
    return `${query.get("redirect_uri")}?code=any&state=${query.get("state")}`;
  }

  private async answer(path: string, request: IncomingMessage): Promise<object> {
    if (path === "/userinfo") return { sub: this.token.sub, ...this.info };
    if (path === "/keys") return { keys: [this.keys.publicKey.export({ format: "jwk" })] };
    if (path === "/token") {
      if (!(await this.isClient(request))) return { error: "invalid_client" };
      return { access_token: "any", token_type: "Bearer", id_token: this.idToken() };
    }
    return {
      issuer: this.issuer,
      authorization_endpoint: `${this.issuer}/authorize`,
      token_endpoint: `${this.issuer}/token`,
      userinfo_endpoint: `${this.issuer}/userinfo`,
      jwks_uri: `${this.issuer}/keys`,
      token_endpoint_auth_methods_supported: this.authMethods,
    };
  }

  private async isClient(request: IncomingMessage): Promise<boolean> {
    const { authorization } = request.headers;
    if (!authorization) return new URLSearchParams(await text(request)).get("client_secret") === this.clientSecret;
    const expected = `Basic ${btoa(`${this.clientId}:${this.clientSecret}`)}`;
    return this.authMethods.includes("client_secret_basic") && authorization === expected;
  }

  private idToken(): string {
    const now = Math.floor(Date.now() / 1000);
    const claims = { iss: this.issuer, aud: this.clientId, iat: now, exp: now + 600, nonce: this.nonce, ...this.token };
    const signed = `${encode({ alg: "RS256" })}.${encode(claims)}`;
    return `${signed}.${sign("sha256", Buffer.from(signed), this.keys.privateKey).toString("base64url")}`;
  }
}
