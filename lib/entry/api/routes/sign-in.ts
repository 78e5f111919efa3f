import type { Context } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { z } from "zod";
import { join, joinInput } from "@/lib/access/accounts/invitations";
import { checkSignIn, countAttempt } from "@/lib/access/accounts/passwords";
import { requireSameOrigin } from "@/lib/access/accounts/same-origin";
import { openSession } from "@/lib/access/accounts/sessions";
import { CLIENT_ADDRESS_HEADER } from "@/lib/access/accounts/setup";
import type { User } from "@/lib/access/accounts/users";
import { recordEvent } from "@/lib/access/audit/audit";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { log } from "@/lib/base/process/log";
import { readJsonBody } from "../json-body";
import { createRouter } from "../router";

const MAX_BODY_BYTES = 1024 * 1024;
const STATE_COOKIE = "parlor-oidc";
const stateCookie = { path: "/api/auth/oidc", httpOnly: true, sameSite: "Lax", maxAge: 600 } as const;

const credentials = z.strictObject({ email: z.string().trim().toLowerCase().max(320), password: z.string().max(200) });

const addressOf = ({ req }: Context): string => req.header(CLIENT_ADDRESS_HEADER) ?? "";

async function bodyOf<Value>({ req }: Context, schema: z.ZodType<Value>): Promise<Value> {
  requireSameOrigin(req.raw.headers);
  return parseInput(schema, (await readJsonBody(req.raw, MAX_BODY_BYTES)).value);
}

export async function signIn(context: Context, user: User, how: string): Promise<void> {
  for (const cookie of await openSession(user, context.req.raw.headers, `${how}, from ${addressOf(context)}`))
    context.header("set-cookie", cookie, { append: true });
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
    const { email, password } = await bodyOf(context, credentials);
    await signIn(context, await checkSignIn(email, password, addressOf(context)), "password");
    return context.body(null, 204);
  })
  .post("/join", async (context) => {
    const input = await bodyOf(context, joinInput);
    await countAttempt("address", addressOf(context));
    await signIn(context, await join(input), input.token ? "an admin's link" : "sign-up");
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
      const { finishSignIn } = await import("@/lib/access/accounts/oidc");
      const user = await finishSignIn(new URL(context.req.url).search, state).catch(async (error: unknown) => {
        if (state) await recordEvent(null, "sign-in.failed", { detail: `OpenID Connect, from ${addressOf(context)}` });
        throw error;
      });
      await signIn(context, user, "OpenID Connect");
      return "/";
    }),
  );
