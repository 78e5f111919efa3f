import type { Context, MiddlewareHandler } from "hono";
import { routePath } from "hono/route";
import { recordEvent } from "@/lib/access/audit/audit";
import { log, loggable } from "@/lib/base/process/log";
import type { RoutePolicy } from "./route-policy";
import type { ApiEnvironment } from "./router";

type Action = NonNullable<RoutePolicy["audit"]>;

const OWN_ID = /^[0-9a-z]{27}$/;

/** The fields of a valid body are the API's own words, and so are a switch's value and a role. */
function fieldsOf(body: unknown): string {
  const fields = Object.entries(body ?? {}).map(([name, value]) =>
    typeof value === "boolean" || name === "role" ? `${name}=${String(value)}` : name,
  );
  return fields.length > 0 ? ` (${fields.join(", ")})` : "";
}

/** What the event is about: the thing that was made, or else the ids in the path. */
async function targetOf({ req, res }: Context<ApiEnvironment>, action: Action, anyId: boolean): Promise<string> {
  const namedId = anyId && req.param("id");
  if (namedId) return namedId;
  // A share's id is the secret of its link.
  const isNew = res.status === 201 && action !== "share.created";
  const made = isNew ? ((await res.clone().json()) as { id?: string }) : {};
  return (
    made.id ??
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
    // The work is done, so its answer stands. On a full disk, an export is how users save their chats.
    await recordEvent(actor, action, { detail, target }).catch((error: unknown) =>
      log().warn({ requestId, action, error: loggable(error) }, "the audit log lacks this event"),
    );
  };
}
