import { routesUnder } from "@/lib/entry/api/declare-route";
import { listUses, usedBySchema, usesQuery } from "@/lib/features/library/uses";
import { createRouter, failures, json, pageSchema } from "../router";

export const usesRoutes = createRouter().openapi(
  routesUnder("Library")({
    method: "get",
    path: "/uses",
    operationId: "listUses",
    summary: "List what would break if something were deleted, renamed or no longer shared",
    scope: "library:read",
    request: { query: usesQuery },
    responses: { 200: json("Up to 1,000 uses.", pageSchema(usedBySchema)), ...failures },
  }),
  async ({ var: { actor }, req, json }) =>
    json({ items: await listUses(actor, req.valid("query")), nextCursor: null }, 200),
);
