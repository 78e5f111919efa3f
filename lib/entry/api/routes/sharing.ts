import { z } from "@hono/zod-openapi";
import type { Actor } from "@/lib/platform/actor";
import { createRouter, idParameter, jsonBody, noContent, operation, type Router } from "../router";

const input = z.strictObject({
  shared: z.boolean().describe("Whether the workspace's other members can read and use it."),
});

/** The same route for each kind of thing that its owner can share. */
export function sharingRoute(
  path: string,
  title: string,
  share: (actor: Actor, id: string, shared: boolean) => Promise<void>,
): Router {
  return createRouter().openapi(
    {
      ...operation("put", `/${path}/{id}/shared`, `share${title}`, "Share it with the workspace, or stop"),
      request: { params: idParameter, body: jsonBody(input) },
      responses: noContent("It is set."),
    },
    async ({ var: { actor }, req, body }) => {
      await share(actor, req.valid("param").id, req.valid("json").shared);
      return body(null, 204);
    },
  );
}
