import { z } from "@hono/zod-openapi";
import { auditEventSchema, auditFilter, listEvents } from "@/lib/access/audit/audit";
import { readUsage, usageLineSchema, usageQuery } from "@/lib/access/usage/report";
import { listPrices, priceSchema, replacePrices } from "@/lib/models/providers/prices";
import { requireAdmin } from "@/lib/platform/actor";
import type { Page } from "@/lib/platform/storage/page";
import { metricsSlot } from "@/lib/platform/telemetry/metrics";
import { download, streamOf } from "../download";
import { answers, createRouter, failures, flag, jsonBody, operation, pageQuery, pageSchema } from "../router";

const usageRequest = {
  query: usageQuery.extend({ everyone: flag.describe("Admins only. Otherwise the caller's own.") }),
};
const prices = z.strictObject({ items: z.array(priceSchema).max(2000) });
const csv = { 200: { description: "A CSV file." }, ...failures };

/** The first page is read at once, so that a refusal is an answer and not a broken download. */
async function csvOf(
  name: string,
  { shape }: z.ZodObject,
  requestId: string,
  read: (cursor?: string) => Promise<Page<Record<string, unknown>>>,
): Promise<Response> {
  const { BYTE_ORDER_MARK, csvLines } = await import("@/lib/content/tables/write-csv");
  const columns = Object.keys(shape);
  const first = await read();
  async function* chunks(): AsyncGenerator<Buffer> {
    yield Buffer.from(BYTE_ORDER_MARK + csvLines([columns], ","));
    for (
      let page: typeof first | undefined = first;
      page;
      page = page.nextCursor ? await read(page.nextCursor) : undefined
    )
      yield Buffer.from(
        csvLines(
          page.items.map((item) => columns.map((column) => item[column] ?? (column === "costUsd" ? "unknown" : ""))),
          ",",
        ),
      );
  }
  return download({
    name: `parlor-${name}.csv`,
    mediaType: "text/csv; charset=utf-8",
    body: streamOf(chunks(), requestId),
  });
}

export const oversightRoutes = createRouter()
  .openapi(
    {
      ...operation("get", "/usage", "getUsage", "Sum tokens, cost, speed and errors"),
      request: usageRequest,
      responses: answers("A line for each group.", pageSchema(usageLineSchema)),
    },
    async ({ var: { actor }, req, json }) =>
      json({ items: await readUsage(actor, req.valid("query")), nextCursor: null }, 200),
  )
  .openapi(
    { ...operation("get", "/usage/export", "exportUsage", "Download the same"), request: usageRequest, responses: csv },
    ({ var: { actor, requestId }, req }) =>
      csvOf("usage", usageLineSchema, requestId, async () => ({
        items: await readUsage(actor, req.valid("query")),
        nextCursor: null,
      })),
  )
  .openapi(
    {
      ...operation("get", "/prices", "listPrices", "List the prices of models"),
      responses: answers("All of them.", prices),
    },
    async ({ json }) => json({ items: await listPrices() }, 200),
  )
  .openapi(
    {
      ...operation(
        "put",
        "/prices",
        "replacePrices",
        "Set the prices for calls from now on; a shipped one that is left out comes back",
      ),
      request: { body: jsonBody(prices) },
      responses: answers("All of them.", prices),
    },
    async ({ var: { actor }, req, json }) => json({ items: await replacePrices(actor, req.valid("json").items) }, 200),
  )
  .openapi(
    {
      ...operation("get", "/audit", "listAuditEvents", "Read the audit log, newest first"),
      request: { query: pageQuery.extend(auditFilter.shape) },
      responses: answers("A page.", pageSchema(auditEventSchema)),
    },
    async ({ var: { actor }, req, json }) => json(await listEvents(actor, req.valid("query")), 200),
  )
  .openapi(
    {
      ...operation("get", "/audit/export", "exportAuditEvents", "Download the audit log"),
      request: { query: auditFilter },
      responses: csv,
    },
    ({ var: { actor, requestId }, req }) =>
      csvOf("audit", auditEventSchema, requestId, (cursor) =>
        listEvents(actor, { ...req.valid("query"), limit: 1000, cursor }),
      ),
  )
  .openapi(
    {
      ...operation("get", "/metrics", "getMetrics", "Read this instance's metrics"),
      responses: { 200: { description: "In Prometheus's text format." }, ...failures },
    },
    async ({ var: { actor }, text }) => {
      requireAdmin(actor);
      return text(await metricsSlot.get().read(), 200, { "content-type": "text/plain; version=0.0.4; charset=utf-8" });
    },
  );
