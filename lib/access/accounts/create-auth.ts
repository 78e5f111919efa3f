import { randomBytes } from "node:crypto";
import { apiKey, defaultKeyHasher } from "@better-auth/api-key";
import { drizzleAdapter } from "better-auth/adapters/drizzle";
import { betterAuth } from "better-auth/minimal";
import { magicLink } from "better-auth/plugins/magic-link";
import { address, settings } from "@/lib/base/config/settings";
import { storageUnavailable } from "@/lib/base/errors/public-error";
import { log } from "@/lib/base/process/log";
import { deriveKey } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";
import type { Auth } from "./auth";

const HOUR_SECONDS = 3600;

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
        apikey: tables.apiKeys,
      },
    }),
    user: { additionalFields: { role: { type: "string", input: false, defaultValue: "member" } } },
    // A page cannot set a cookie while it renders, so a session is long rather than renewed.
    session: { expiresIn: 365 * 24 * HOUR_SECONDS, disableSessionRefresh: true },
    advanced: {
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
    async userIdOfSession(headers) {
      // better-auth turns a failed query into a bare 500.
      const session = await api
        .getSession({ headers })
        .catch((error: { statusCode?: number }) =>
          Promise.reject(error.statusCode === 500 ? storageUnavailable() : error),
        );
      return session?.user.id;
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
  };
}
