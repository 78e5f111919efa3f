import type { RouteConfig } from "@hono/zod-openapi";
import { gate } from "./gate";
import { type RoutePolicy, scopesOf } from "./route-policy";

/** The OpenAPI tags, in the order in which the API reference shows them. */
export const tags = [
  "Generating",
  "Tasks",
  "Schedules",
  "Webhooks",
  "OpenAI",
  "Extraction",
  "Library",
  "History",
  "Files",
  "Tools",
  "Account",
  "Team",
  "Installation",
  "Keys",
] as const;

export type Tag = (typeof tags)[number];

/** A route that can change something must say whether that is audited. */
type Declaration = RoutePolicy & { tag?: Tag } & ({ method: "get" } | Required<Pick<RoutePolicy, "audit">>);

const counter = (description: string) => ({ description, schema: { type: "integer" as const } });
const limitHeaders = {
  "X-RateLimit-Limit": counter("The calls allowed in the window that has the fewest left."),
  "X-RateLimit-Remaining": counter("How many of them are left."),
  "X-RateLimit-Reset": counter("When that window ends, in seconds since 1970."),
};

function withLimitHeaders(responses: RouteConfig["responses"]): RouteConfig["responses"] {
  const [status = "200", success] = Object.entries(responses)[0] ?? [];
  const { headers } = success as { headers?: object };
  return {
    ...responses,
    [status]: { ...success, headers: { ...headers, ...limitHeaders } },
  } as RouteConfig["responses"];
}

/**
 * Returns a function that declares routes under one tag. A declaration is the route's OpenAPI description plus a
 * `RoutePolicy`, which is both enforced by middleware and written into the OpenAPI document.
 */
export function routesUnder(defaultTag: Tag) {
  return <Path extends string, Config extends Omit<RouteConfig, "path"> & { path: Path }>(
    declaration: Config & Declaration,
  ): Config => {
    const {
      tag = defaultTag,
      scope,
      rateLimited,
      audit,
      auditsAnyId,
      readsOwnBody,
      maxBodyBytes,
      ...config
    } = declaration;
    const policy = { scope, rateLimited, audit, auditsAnyId, readsOwnBody, maxBodyBytes };
    return {
      ...config,
      responses: rateLimited ? withLimitHeaders(config.responses) : config.responses,
      tags: [tag],
      security: [{ key: scopesOf(policy) }],
      middleware: [...gate(policy), config.middleware ?? []].flat(),
    } as unknown as Config;
  };
}
