import type { MiddlewareHandler } from "hono";
import { routePath } from "hono/route";
import { recordEvent } from "@/lib/access/audit/audit";
import { log, loggable } from "@/lib/base/process/log";
import type { ApiEnvironment } from "./router";

/** By method and route; the first that matches counts. What the page does by server actions too is recorded where it is done. */
const ACTIONS: [RegExp, Parameters<typeof recordEvent>[1] | null][] = [
  [/^POST keys/, "key.created"],
  [/^PATCH keys/, "key.changed"],
  [/^DELETE keys/, "key.revoked"],
  [/^POST invitations/, "people.invited"],
  [/^POST users.*reset-link/, "people.reset-link"],
  [/^(POST|PATCH) users|^(PUT|DELETE) workspaces.*members|^DELETE invitations/, "people.changed"],
  [/^PUT account\/password/, "sign-in.password-set"],
  [/^DELETE account\/sessions/, "sign-in.ended-everywhere"],
  [/^POST .*shares/, "share.created"],
  [/^DELETE shares/, "share.revoked"],
  [/^PUT .*\/shared$/, "share.workspace"],
  [/^GET (.*\/)?export/, "export.downloaded"],
  [/^PUT .*summary/, "summary.edited"],
  [/^DELETE (runs|tasks|conversations|extractions)/, null],
  [/^DELETE |^POST account\/delete/, "deletion.made"],
  [
    /^(POST|PUT|PATCH) (defaults|preferences|account|prices|retention|sign-up|workspaces|webhooks|http-tools|online-tools|mcp-servers|providers|local-models|tools\/:name\/permission)(?!.*\/(test|resend)$)/,
    "settings.changed",
  ],
];

// A route may be given a name in place of an id, and a name is content.
const ID = /\/([0-9a-z]{27}|[0-9a-zA-Z]{32}(?<=keys\/.{32}))(?=\/|$)/g;

/** The fields of a valid body are the API's own words, and so are a switch's value and a role. */
function fieldsOf(body: unknown): string {
  const fields = Object.entries(body ?? {}).map(([name, value]) =>
    typeof value === "boolean" || name === "role" ? `${name}=${String(value)}` : name,
  );
  return fields.length > 0 ? ` (${fields.join(", ")})` : "";
}

export const audited: MiddlewareHandler<ApiEnvironment> = async (context, next) => {
  await next();
  if (!context.res.ok || context.res.headers.has("idempotent-replayed")) return;
  const { method, path } = context.req;
  const route = `${method} ${routePath(context).replace("/api/v1/", "")}`;
  const action = ACTIONS.find(([pattern]) => pattern.test(route))?.[1];
  if (!action) return;
  // A share's id is the secret of its link.
  const isNew = context.res.status === 201 && action !== "share.created";
  const { id: made } = isNew ? ((await context.res.clone().json()) as { id?: string }) : {};
  const ids = made ?? [...path.matchAll(ID)].map(([, id]) => id).join(" ");
  // The work is done, so its answer stands. On a full disk, an export is how users save their chats.
  await recordEvent(context.var.actor, action, {
    detail: route + fieldsOf(context.req.valid("json" as never)),
    target: (/^\w+ providers\/:id$/.test(route) ? path.split("/").at(-1) : ids) || undefined,
  }).catch((error: unknown) =>
    log().warn({ requestId: context.var.requestId, action, error: loggable(error) }, "the audit log lacks this event"),
  );
};
