import { requireActor } from "@/lib/accounts/credentials";
import { ParlorError, statusOfCode, toFailure } from "@/lib/errors/parlor-error";
import { publicError } from "@/lib/errors/public-error";
import { personas } from "@/lib/personas/personas";
import { VERSION } from "@/lib/process/version";
import { savedSchemas } from "@/lib/structured/saved-schemas";
import { templates } from "@/lib/templates/templates";
import { withJsonBody } from "./json-body";
import { createRouter } from "./router";
import { branchRoutes } from "./routes/branches";
import { collectionRoutes } from "./routes/collections";
import { conversationRoutes } from "./routes/conversations";
import { documentRoutes } from "./routes/documents";
import { extractionRoutes } from "./routes/extractions";
import { fileRoutes } from "./routes/files";
import { generateRoutes } from "./routes/generate";
import { healthRoutes } from "./routes/health";
import { historyRoutes } from "./routes/history";
import { mcpRoutes } from "./routes/mcp-servers";
import { memoryRoutes } from "./routes/memory";
import { pageRoutes } from "./routes/page";
import { providerRoutes } from "./routes/providers";
import { reminderRoutes } from "./routes/reminders";
import { runRoutes } from "./routes/runs";
import { steeringRoutes } from "./routes/steering";
import { toolRoutes } from "./routes/tools";
import { transferRoutes } from "./routes/transfer";

const UPLOADS = /^\/api\/v1\/(files|import(\/\w+)?)$/;

export const api = createRouter();

api.onError((thrown, context) => {
  const requestId = context.get("requestId");
  // Work that ended because its caller left is no fault.
  if (context.req.raw.signal.aborted) return context.body(null, 408);
  const error = publicError(thrown, requestId);
  if (error.code === "INVALID_API_KEY") context.header("www-authenticate", "Bearer");
  if (typeof error.details?.retryAfterMs === "number")
    context.header("retry-after", String(Math.ceil(error.details.retryAfterMs / 1000)));
  return context.json(
    { ...toFailure(error), requestId, timestamp: new Date().toISOString() },
    statusOfCode[error.code],
  );
});

api.use((context, next) => {
  // The launcher gives every request an id.
  context.set("requestId", context.req.header("x-request-id") ?? "");
  context.header("cache-control", "no-store");
  return next();
});

api.route("/api", healthRoutes);
api.openAPIRegistry.registerComponent("securitySchemes", "key", {
  type: "http",
  scheme: "bearer",
  description: '"parlor key create" prints one.',
});
api.doc31("/api/v1/openapi.json", {
  openapi: "3.1.0",
  info: { title: "Parlor", version: VERSION },
  security: [{ key: [] }],
});

// Every route from here on needs an actor.
api.use(async (context, next) => {
  const { raw } = context.req;
  context.set("actor", await requireActor(raw.headers, raw.method));
  if (["POST", "PUT", "PATCH"].includes(raw.method) && !UPLOADS.test(context.req.path))
    context.req.raw = await withJsonBody(raw);
  await next();
});

for (const routes of [
  generateRoutes,
  runRoutes,
  conversationRoutes,
  branchRoutes,
  historyRoutes,
  transferRoutes,
  providerRoutes,
  steeringRoutes,
  memoryRoutes,
  toolRoutes,
  mcpRoutes,
  reminderRoutes,
  fileRoutes,
  collectionRoutes,
  extractionRoutes,
  documentRoutes(savedSchemas),
  documentRoutes(templates),
  documentRoutes(personas),
])
  api.route("/api/v1", routes);
api.route("/api/page", pageRoutes);

api.all("*", ({ req: { method, path } }) => {
  throw new ParlorError(
    "NOT_FOUND",
    `There is no route ${method} ${path.slice(0, 200)}. /api/v1/openapi.json lists them all.`,
  );
});
