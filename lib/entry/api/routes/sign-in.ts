import type { Context } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { z } from "zod";
import { countAttempt } from "@/lib/access/accounts/attempts";
import { join, joinInput } from "@/lib/access/accounts/invitations";
import { checkSignIn } from "@/lib/access/accounts/passwords";
import { requireSameOrigin } from "@/lib/access/accounts/same-origin";
import { openSessionWithCode } from "@/lib/access/accounts/second-factor";
import { openSession } from "@/lib/access/accounts/sessions";
import { CLIENT_ADDRESS_HEADER } from "@/lib/access/accounts/setup";
import { requireSelf, type User } from "@/lib/access/accounts/users";
import { recordEvent } from "@/lib/access/audit/audit";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { log } from "@/lib/base/process/log";
import { readJsonBody } from "../json-body";
import { createRouter } from "../router";

const MAX_BODY_BYTES = 1024 * 1024;
const STATE_COOKIE = "parlor-oidc";
const stateCookie = { path: "/api/auth/oidc", httpOnly: true, sameSite: "Lax", maxAge: 600 } as const;

const credentials = z.strictObject({
  email: z.string().trim().toLowerCase().max(320),
  password: z.string().max(200),
  code: z.string().max(100).optional(),
});

const addressOf = ({ req }: Context): string => req.header(CLIENT_ADDRESS_HEADER) ?? "";

async function bodyOf<Value>({ req }: Context, schema: z.ZodType<Value>): Promise<Value> {
  requireSameOrigin(req.raw.headers);
  return parseInput(schema, (await readJsonBody(req.raw, MAX_BODY_BYTES)).value);
}

function setCookies(context: Context, cookies: string[]): void {
  for (const cookie of cookies) context.header("set-cookie", cookie, { append: true });
}

export async function signIn(context: Context, user: User, how: string): Promise<void> {
  setCookies(context, await openSession(user, context.req.raw.headers, `${how}, from ${addressOf(context)}`));
}

/** The answer when the password is right, but is not enough. Nobody is signed in. */
const NEEDS_CODE = { needsCode: true };

async function userOfCallback(query: string, state: string): Promise<User> {
  const { readIdentity } = await import("@/lib/access/accounts/oidc");
  const { userOfIdentity } = await import("@/lib/features/team/provider-sign-in");
  return userOfIdentity(await readIdentity(query, state));
}

/**
 * Redirects to the URL that `work` returns. A browser is navigating, so a ParlorError redirects to the sign-in page
 * with only its cause, and its message goes to the log.
 */
async function orSignInPage(context: Context, work: () => Promise<string>): Promise<Response> {
  const target = await work().catch(async (error: unknown) => {
    if (!isParlorError(error)) throw error;
    log().warn({ requestId: context.get("requestId"), reason: error.message }, "a sign-in by OpenID Connect failed");
    return `/sign-in?problem=${String(error.details?.cause ?? "provider")}`;
  });
  return context.redirect(target, 303);
}

/** The sign-in routes for Parlor's own pages. They need no actor, and are not part of the public API. */
export const signInRoutes = createRouter()
  .post("/password", async (context) => {
    const { email, password, code } = await bodyOf(context, credentials);
    const address = addressOf(context);
    const user = await checkSignIn(email, password, address);
    if (!user.twoFactorEnabled) await signIn(context, user, "password");
    else if (code)
      setCookies(context, await openSessionWithCode(user, { password, code }, context.req.raw.headers, address));
    else return context.json(NEEDS_CODE);
    return context.body(null, 204);
  })
  .post("/join", async (context) => {
    const input = await bodyOf(context, joinInput);
    await countAttempt("address", addressOf(context));
    const user = await join(input);
    // A reset link replaces the password, and not the second factor.
    if ((await requireSelf({ userId: user.id })).twoFactorEnabled) return context.json(NEEDS_CODE);
    await signIn(context, user, input.token ? "an admin's link" : "sign-up");
    return context.body(null, 204);
  })
  .get("/oidc", (context) =>
    orSignInPage(context, async () => {
      const { url, state } = await (await import("@/lib/access/accounts/oidc")).beginSignIn();
      setCookie(context, STATE_COOKIE, state, stateCookie);
      return url;
    }),
  )
  .get("/oidc/callback", (context) =>
    orSignInPage(context, async () => {
      const state = getCookie(context, STATE_COOKIE) ?? "";
      deleteCookie(context, STATE_COOKIE, stateCookie);
      const user = await userOfCallback(new URL(context.req.url).search, state).catch(async (error: unknown) => {
        if (state) await recordEvent(null, "sign-in.failed", { detail: `OpenID Connect, from ${addressOf(context)}` });
        throw error;
      });
      await signIn(context, user, "OpenID Connect");
      return "/";
    }),
  );
