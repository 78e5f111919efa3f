import { randomBytes } from "node:crypto";
import { apiKey, defaultKeyHasher } from "@better-auth/api-key";
import { drizzleAdapter } from "better-auth/adapters/drizzle";
import { betterAuth } from "better-auth/minimal";
import { magicLink } from "better-auth/plugins/magic-link";
import { twoFactor } from "better-auth/plugins/two-factor";
import { address, settings } from "@/lib/base/config/settings";
import { storageUnavailable } from "@/lib/base/errors/public-error";
import { log } from "@/lib/base/process/log";
import { deriveKey } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";
import type { Auth } from "./auth";
import { createRecoveryCodes, isTotpCode } from "./recovery-codes";
import { cookieHeaderOf } from "./session-cookies";
import { CLIENT_ADDRESS_HEADER } from "./setup";

const HOUR_SECONDS = 3600;

/** The cookies of an answer to a code. better-auth answers a wrong code with 401, and anything else is a fault. */
function cookiesIfRight({ ok, status, headers }: Response): string[] | undefined {
  if (ok) return headers.getSetCookie();
  if (status === 401) return undefined;
  throw new Error(`better-auth answered ${status} to a code`);
}

export function createAuth(): Auth {
  const { engine, query, tables } = database();
  const baseURL = address(settings());
  const { api } = betterAuth({
    baseURL,
    secret: deriveKey("cookies").toString("hex"),
    telemetry: { enabled: false },
    // better-auth's messages can quote a failed query with its bound tokens, so only the level is logged.
    logger: { log: (level) => log().debug({ authLevel: level }, "better-auth reported a problem") },
    database: drizzleAdapter(query, {
      provider: engine === "sqlite" ? "sqlite" : "pg",
      schema: {
        user: tables.users,
        session: tables.sessions,
        account: tables.accounts,
        verification: tables.verifications,
        twoFactor: tables.twoFactors,
        apikey: tables.apiKeys,
      },
    }),
    emailAndPassword: { enabled: true, disableSignUp: true, maxPasswordLength: 200 },
    user: { additionalFields: { role: { type: "string", input: false, defaultValue: "member" } } },
    // A page cannot set a cookie while it renders, so a session is long rather than renewed.
    session: { expiresIn: 365 * 24 * HOUR_SECONDS, disableSessionRefresh: true },
    advanced: {
      ipAddress: { ipAddressHeaders: [CLIENT_ADDRESS_HEADER], ipv6Subnet: 128 },
      // Cookies ignore the port: without its own prefix, one installation on a host would sign another out.
      cookiePrefix: `parlor-${deriveKey("cookie name").toString("hex", 0, 4)}`,
      useSecureCookies: baseURL.startsWith("https:"),
    },
    plugins: [
      apiKey({
        defaultPrefix: "parlor_",
        rateLimit: { enabled: false },
        startingCharactersConfig: { charactersLength: 11 },
      }),
      twoFactor({
        issuer: "Parlor",
        backupCodeOptions: { customBackupCodesGenerate: createRecoveryCodes },
        // Parlor counts each attempt before it is checked, which parallel attempts cannot outrun.
        accountLockout: { enabled: false },
      }),
      magicLink({
        disableSignUp: true,
        expiresIn: HOUR_SECONDS,
        storeToken: "hashed",
        generateToken: () => randomBytes(24).toString("base64url"),
        // Nothing is mailed: the token goes back to whoever asked for it.
        sendMagicLink: ({ token, metadata }) => (metadata?.deliver as (token: string) => void)(token),
      }),
    ],
  });

  return {
    async findSession(headers) {
      // better-auth turns a failed query into a bare 500.
      const session = await api
        .getSession({ headers })
        .catch((error: { statusCode?: number }) =>
          Promise.reject(error.statusCode === 500 ? storageUnavailable() : error),
        );
      return session?.session;
    },
    createApiKey: (userId) => api.createApiKey({ body: { userId } }),
    hashApiKey: defaultKeyHasher,
    async createSignInToken(email) {
      const { promise, resolve } = Promise.withResolvers<string>();
      await api.signInMagicLink({ body: { email, metadata: { deliver: resolve } }, headers: new Headers() });
      return promise;
    },
    redeemSignInToken: async (token, headers) =>
      (await api.magicLinkVerify({ query: { token }, headers, asResponse: true })).headers.getSetCookie(),
    signOut: async (headers) => void (await api.signOut({ headers })),
    async beginTotp(headers, password) {
      const begun = await api.enableTwoFactor({ headers, body: { password, method: "totp" } });
      if (!("totpURI" in begun)) throw new Error("better-auth gave no TOTP secret");
      return { uri: begun.totpURI, recoveryCodes: begun.backupCodes };
    },
    confirmTotp: async (headers, code) =>
      cookiesIfRight(await api.verifyTOTP({ headers, body: { code }, asResponse: true })) !== undefined,
    renewRecoveryCodes: async (headers, password) =>
      (await api.generateBackupCodes({ headers, body: { password } })).backupCodes,
    countRecoveryCodes: async (userId) => (await api.viewBackupCodes({ body: { userId } })).backupCodes.length,
    async signInWithCode({ email, password, code }, given) {
      // The browser sends password and code together, so the challenge's cookie never leaves this function.
      const challenge = await api.signInEmail({ body: { email, password }, returnHeaders: true });
      const headers = new Headers(given);
      headers.set("cookie", cookieHeaderOf(challenge.headers.getSetCookie()));
      const request = { headers, body: { code }, asResponse: true } as const;
      return cookiesIfRight(await (isTotpCode(code) ? api.verifyTOTP(request) : api.verifyBackupCode(request))) ?? [];
    },
  };
}
