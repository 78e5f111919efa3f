import type { Context, MiddlewareHandler } from "hono";
import { requireActor } from "@/lib/access/accounts/credentials";
import { requireScope } from "@/lib/access/accounts/scopes";
import { readAllowance, refuseFlood } from "@/lib/access/rate-limits/call-counts";
import { policyOf } from "./areas";
import { idempotently } from "./idempotency";
import { MAX_BODY_BYTES, readJsonBody } from "./json-body";
import type { ApiEnvironment } from "./router";

const UPLOADS = /^\/api\/v1\/(files|import(\/\w+)?)$/;
// There, images are part of the body.
const MAX_OPENAI_BODY_BYTES = 4 * MAX_BODY_BYTES;

async function tellAllowance(context: Context<ApiEnvironment>): Promise<void> {
  const allowance = await readAllowance(context.var.actor).catch(() => undefined);
  if (!allowance) return;
  const { limit, remaining, resetAt } = allowance;
  for (const [name, value] of Object.entries({ limit, remaining, reset: Math.ceil(resetAt / 1000) }))
    context.res.headers.set(`x-ratelimit-${name}`, String(value));
}

/** Finds the actor, and tells one that is limited where it stands, whatever the answer. */
export const identify: MiddlewareHandler<ApiEnvironment> = async (context, next) => {
  const { raw, method, path } = context.req;
  context.set("actor", await requireActor(raw.headers, method));
  await next();
  if (policyOf(method, path).limited) await tellAllowance(context);
};

/** What comes before every route's own work: the key's scopes, a flood of calls, the body, and Idempotency-Key. */
export const admit: MiddlewareHandler<ApiEnvironment> = async (context, next) => {
  const { raw, method, path } = context.req;
  const { actor } = context.var;
  const { scopes, limited } = policyOf(method, path);
  for (const scope of scopes) requireScope(actor, scope);
  // A repeated request costs nothing, so it is answered past the limit too.
  if (limited && !raw.headers.has("idempotency-key")) await refuseFlood(actor);
  if (!["POST", "PUT", "PATCH"].includes(method) || UPLOADS.test(path)) return idempotently(context, undefined, next);
  const { request, value } = await readJsonBody(raw, path.startsWith("/v1/") ? MAX_OPENAI_BODY_BYTES : MAX_BODY_BYTES);
  context.req.raw = request;
  return idempotently(context, value, next);
};
