import type { MiddlewareHandler } from "hono";
import { requireActor, requireViewer } from "@/lib/access/accounts/credentials";
import { requireScope } from "@/lib/access/accounts/scopes";
import { readAllowance, refuseFlood } from "@/lib/access/rate-limits/call-counts";
import { VIEWER_HEADER } from "@/lib/base/domain/page-viewer";
import { audited } from "./audited";
import { idempotently } from "./idempotency";
import { MAX_BODY_BYTES, readJsonBody } from "./json-body";
import { type RoutePolicy, scopesOf } from "./route-policy";
import type { ApiEnvironment } from "./router";

type Middleware = MiddlewareHandler<ApiEnvironment>;

/** Authenticates the request and sets `actor`, or throws. */
export const identify: Middleware = async (context, next) => {
  const { raw, method } = context.req;
  const actor = await requireActor(raw.headers, method);
  // A link cannot send a header.
  const viewer = context.req.query(VIEWER_HEADER);
  if (viewer !== undefined) requireViewer(actor, viewer);
  context.set("actor", actor);
  await next();
};

/** The middleware that enforces a route's policy. Every route behind `identify` must have it. */
export function gate(policy: RoutePolicy): Middleware[] {
  const { rateLimited, audit, auditsAnyId = false } = policy;
  return [
    ...(rateLimited ? [addRateLimitHeaders] : []),
    ...(audit ? [audited(audit, auditsAnyId)] : []),
    admission(policy),
  ];
}

/** Adds the X-RateLimit headers to the response, whether it is a success or an error. */
const addRateLimitHeaders: Middleware = async (context, next) => {
  await next();
  const allowance = await readAllowance(context.var.actor).catch(() => undefined);
  if (!allowance) return;
  const { limit, remaining, resetAt } = allowance;
  for (const [name, value] of Object.entries({ limit, remaining, reset: Math.ceil(resetAt / 1000) }))
    context.res.headers.set(`x-ratelimit-${name}`, String(value));
};

/** Checks, in order: the key's scopes, the rate limit, the body, and Idempotency-Key. */
function admission(policy: RoutePolicy): Middleware {
  const { rateLimited, readsOwnBody, maxBodyBytes = MAX_BODY_BYTES } = policy;
  return async function admit(context, next) {
    const { raw, method } = context.req;
    const { actor } = context.var;
    for (const scope of scopesOf(policy)) requireScope(actor, scope);
    // A replayed request costs nothing, so a request with an Idempotency-Key skips this early check of the rate limit.
    if (rateLimited && !raw.headers.has("idempotency-key")) await refuseFlood(actor);
    const hasJsonBody = ["POST", "PUT", "PATCH"].includes(method) && !readsOwnBody;
    if (!hasJsonBody) return idempotently(context, undefined, next);
    const { request, value } = await readJsonBody(raw, maxBodyBytes);
    context.req.raw = request;
    return idempotently(context, value, next);
  };
}
