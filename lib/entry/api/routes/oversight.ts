import { z } from "@hono/zod-openapi";
import { BYTE_ORDER_MARK } from "@/lib/base/text/spreadsheet-text";
import { auditEventSchema, auditFilter, listEvents } from "@/lib/access/audit/audit";
import { readUsage, usageLineSchema, usageQuery } from "@/lib/access/usage/report";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { listPrices, priceSchema, replacePrices } from "@/lib/models/providers/prices";
import { requireAdmin } from "@/lib/platform/actor";
import type { Page } from "@/lib/platform/storage/page";
import { metricsSlot } from "@/lib/platform/telemetry/metrics";
import { download, streamOf } from "../download";
import { answers, createRouter, downloads, failures, flag, jsonBody, pageQuery, pageSchema } from "../router";

const usageRequest = {
  query: usageQuery.extend({ everyone: flag.describe("Admins only. Otherwise the caller's own.") }),
};
const prices = z.strictObject({ items: z.array(priceSchema).max(2000) });
const csv = downloads("A CSV file.");

/**
 * Streams pages as a CSV download. The first page is read before responding, so that a refusal becomes an error
 * response and not a broken download.
 */
async function csvOf(
  name: string,
  { shape }: z.ZodObject,
  requestId: string,
  read: (cursor?: string) => Promise<Page<Record<string, unknown>>>,
): Promise<Response> {
  const { csvLines } = await import("@/lib/content/tables/write-csv");
  const columns = Object.keys(shape);
  const first = await read();
  async function* chunks(): AsyncGenerator<Buffer> {
    yield Buffer.from(BYTE_ORDER_MARK + csvLines([columns], ","));
    let page: typeof first | undefined = first;
    while (page) {
      const rows = page.items.map((item) =>
        columns.map((column) => item[column] ?? (column === "costUsd" ? "unknown" : "")),
      );
      yield Buffer.from(csvLines(rows, ","));
      page = page.nextCursor ? await read(page.nextCursor) : undefined;
    }
  }
  return download({
    name: `parlor-${name}.csv`,
    mediaType: "text/csv; charset=utf-8",
    body: streamOf(chunks(), requestId),
  });
}

const route = routesUnder("Account");

export const oversightRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/usage",
      operationId: "getUsage",
      summary: "Sum tokens, cost, speed and errors",
      scope: "full",
      request: usageRequest,
      responses: answers("A line for each group.", pageSchema(usageLineSchema)),
    }),
    async ({ var: { actor }, req, json }) =>
      json({ items: await readUsage(actor, req.valid("query")), nextCursor: null }, 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/usage/export",
      operationId: "exportUsage",
      summary: "Download the same",
      scope: "full",
      audit: "export.downloaded",
      request: usageRequest,
      responses: csv,
    }),
    ({ var: { actor, requestId }, req }) =>
      csvOf("usage", usageLineSchema, requestId, async () => ({
        items: await readUsage(actor, req.valid("query")),
        nextCursor: null,
      })),
  )
  .openapi(
    route({
      method: "get",
      path: "/prices",
      operationId: "listPrices",
      summary: "List the prices of models",
      scope: "full",
      responses: answers("All of them.", prices),
    }),
    async ({ json }) => json({ items: await listPrices() }, 200),
  )
  .openapi(
    route({
      method: "put",
      path: "/prices",
      operationId: "replacePrices",
      summary: "Set the prices for calls from now on; a shipped one that is left out comes back",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(prices) },
      responses: answers("All of them.", prices),
    }),
    async ({ var: { actor }, req, json }) => json({ items: await replacePrices(actor, req.valid("json").items) }, 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/audit",
      operationId: "listAuditEvents",
      summary: "Read the audit log, newest first",
      tag: "Team",
      scope: "full",
      request: { query: pageQuery.extend(auditFilter.shape) },
      responses: answers("A page.", pageSchema(auditEventSchema)),
    }),
    async ({ var: { actor }, req, json }) => json(await listEvents(actor, req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/audit/export",
      operationId: "exportAuditEvents",
      summary: "Download the audit log",
      tag: "Team",
      scope: "full",
      audit: "export.downloaded",
      request: { query: auditFilter },
      responses: csv,
    }),
    ({ var: { actor, requestId }, req }) =>
      csvOf("audit", auditEventSchema, requestId, (cursor) =>
        listEvents(actor, { ...req.valid("query"), limit: 1000, cursor }),
      ),
  )
  .openapi(
    route({
      method: "get",
      path: "/metrics",
      operationId: "getMetrics",
      summary: "Read this instance's metrics",
      tag: "Installation",
      scope: "metrics",
      responses: {
        200: { description: "In Prometheus's text format.", content: { "text/plain": { schema: z.string() } } },
        ...failures,
      },
    }),
    async ({ var: { actor }, text }) => {
      requireAdmin(actor);
      return text(await metricsSlot.get().read(), 200, { "content-type": "text/plain; version=0.0.4; charset=utf-8" });
    },
  );
