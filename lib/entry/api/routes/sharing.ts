import { z } from "@hono/zod-openapi";
import { routesUnder, type Tag } from "@/lib/entry/api/declare-route";
import type { RoutePolicy } from "@/lib/entry/api/route-policy";
import type { Actor } from "@/lib/platform/actor";
import { createRouter, idParameter, jsonBody, noContent, type Router } from "../router";

const input = z.strictObject({
  shared: z.boolean().describe("Whether the workspace's other members can read and use it."),
});

/** Builds `PUT /{path}/{id}/shared` for one kind of resource that its owner can share with the workspace. */
export function sharingRoute(
  path: string,
  title: string,
  { tag, scope }: { tag: Tag; scope: RoutePolicy["scope"] },
  share: (actor: Actor, id: string, shared: boolean) => Promise<void>,
): Router {
  const route = routesUnder(tag);
  return createRouter().openapi(
    route({
      method: "put",
      path: `/${path}/{id}/shared`,
      operationId: `share${title}`,
      summary: "Share it with the workspace, or stop",
      scope,
      audit: "share.workspace",
      request: { params: idParameter, body: jsonBody(input) },
      responses: noContent("It is set."),
    }),
    async ({ var: { actor }, req, body }) => {
      await share(actor, req.valid("param").id, req.valid("json").shared);
      return body(null, 204);
    },
  );
}
