import type { RouteConfig } from "@hono/zod-openapi";
import { gate } from "./gate";
import { type RoutePolicy, scopesOf } from "./route-policy";

/** The headings of the reference, in its order. */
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
 * Returns the way to declare routes under one heading. A declaration is OpenAPI's description of the route with a
 * `RoutePolicy`, which is then both enforced and written into the document.
 */
export function routesUnder(usualTag: Tag) {
  return <Path extends string, Config extends Omit<RouteConfig, "path"> & { path: Path }>(
    declaration: Config & Declaration,
  ): Config => {
    const {
      tag = usualTag,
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
