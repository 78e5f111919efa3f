import type { Context, MiddlewareHandler } from "hono";
import { routePath } from "hono/route";
import { recordEvent } from "@/lib/access/audit/audit";
import { log, loggable } from "@/lib/base/process/log";
import type { RoutePolicy } from "./route-policy";
import type { ApiEnvironment } from "./router";

type Action = NonNullable<RoutePolicy["audit"]>;

const OWN_ID = /^([0-9a-z]{27}|default)$/;
/** What an admin sets up for everybody. Its name in the path is no user's content. */
const INSTALLATION_PATH =
  /^\/api\/v1\/(?:providers|mcp-servers|mcp-connections|local-models|online-tools)\/([\w.-]{1,100})(?:\/|$)/;

/**
 * Lists the body's field names for the audit log. Only booleans and `role` show their value, because any other value
 * may be a user's content.
 */
function fieldsOf(body: unknown): string {
  const fields = Object.entries(body ?? {}).map(([name, value]) =>
    typeof value === "boolean" || name === "role" ? `${name}=${String(value)}` : name,
  );
  return fields.length > 0 ? ` (${fields.join(", ")})` : "";
}

/** The event's target: the path's `id` if `anyId` is set, else the id of what was created, else the ids in the path. */
async function targetOf({ req, res }: Context<ApiEnvironment>, action: Action, anyId: boolean): Promise<string> {
  const namedId = (anyId && req.param("id")) || INSTALLATION_PATH.exec(req.path)?.[1];
  if (namedId) return namedId;
  // A share's id is the secret part of its link, so it must not be logged.
  const isNew = res.status === 201 && action !== "share.created";
  const created = isNew ? ((await res.clone().json()) as { id?: string }) : {};
  return (
    created.id ??
    req.path
      .split("/")
      .filter((segment) => OWN_ID.test(segment))
      .join(" ")
  );
}

/** Records `action` in the audit log once the route has succeeded. */
export function audited(action: Action, anyId: boolean): MiddlewareHandler<ApiEnvironment> {
  return async (context, next) => {
    await next();
    if (!context.res.ok || context.res.headers.has("idempotent-replayed")) return;
    const { actor, requestId } = context.var;
    const route = `${context.req.method} ${routePath(context).replace("/api/v1/", "")}`;
    const detail = route + fieldsOf(context.req.valid("json" as never));
    const target = (await targetOf(context, action, anyId)) || undefined;
    // The work is done, so a failure to record it must not fail the request. In particular, users must still be able to
    // export their chats when the disk is full.
    await recordEvent(actor, action, { detail, target }).catch((error: unknown) =>
      log().warn({ requestId, action, error: loggable(error) }, "the audit log lacks this event"),
    );
  };
}
