import { cors } from "hono/cors";
import { routePath } from "hono/route";
import { ParlorError, statusOfCode, toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import { log } from "@/lib/base/process/log";
import { savedSchemas } from "@/lib/content/library/saved-schemas";
import { templates } from "@/lib/conversations/templates/templates";
import { openAiError, openAiStatus } from "@/lib/entry/openai-api/write-completion";
import { plans } from "@/lib/features/plans/plans";
import { shareCollection } from "@/lib/steering/collections/collections";
import { personas } from "@/lib/steering/personas/personas";
import { shareHttpTool } from "@/lib/steering/tools/http-tools";
import { describeApi } from "./document";
import { gate, identify } from "./gate";
import { createRouter } from "./router";
import { accountRoutes } from "./routes/account";
import { branchRoutes } from "./routes/branches";
import { collectionRoutes } from "./routes/collections";
import { conversationRoutes } from "./routes/conversations";
import { documentRoutes } from "./routes/documents";
import { extractionRoutes } from "./routes/extractions";
import { fileReadingRoutes } from "./routes/file-reading";
import { fileRoutes } from "./routes/files";
import { tableRoutes } from "./routes/tables";
import { chatDocumentRoutes } from "./routes/chat-documents";
import { folderRoutes } from "./routes/folders";
import { generateRoutes } from "./routes/generate";
import { healthRoutes } from "./routes/health";
import { historyRoutes } from "./routes/history";
import { keyRoutes } from "./routes/keys";
import { localModelRoutes } from "./routes/local-models";
import { mcpConnectionRoutes } from "./routes/mcp-connections";
import { mcpRoutes } from "./routes/mcp-servers";
import { memoryRoutes } from "./routes/memory";
import { modelRoutes } from "./routes/models";
import { openAiRoutes } from "./routes/openai";
import { oversightRoutes } from "./routes/oversight";
import { pageRoutes } from "./routes/page";
import { peopleRoutes } from "./routes/people";
import { planRoutes } from "./routes/plans";
import { providerRoutes } from "./routes/providers";
import { queueRoutes } from "./routes/queue";
import { reminderRoutes } from "./routes/reminders";
import { runRoutes } from "./routes/runs";
import { scheduleRoutes } from "./routes/schedules";
import { sharingRoute } from "./routes/sharing";
import { signInRoutes } from "./routes/sign-in";
import { steeringRoutes } from "./routes/steering";
import { summaryRoutes } from "./routes/summaries";
import { taskRoutes } from "./routes/tasks";
import { toolRoutes } from "./routes/tools";
import { transferRoutes } from "./routes/transfer";
import { usesRoutes } from "./routes/uses";
import { voiceRoutes } from "./routes/voice";
import { webRoutes } from "./routes/web";
import { webhookRoutes } from "./routes/webhooks";
import { workspaceRoutes } from "./routes/workspaces";

export const api = createRouter();

api.onError((thrown, context) => {
  const requestId = context.get("requestId");
  // An error after the client has disconnected is not a server fault, so it is not logged.
  if (context.req.raw.signal.aborted) return context.body(null, 408);
  const error = publicError(thrown, requestId);
  if (error.code === "INVALID_API_KEY") context.header("www-authenticate", "Bearer");
  if (typeof error.details?.retryAfterMs === "number")
    context.header("retry-after", String(Math.ceil(error.details.retryAfterMs / 1000)));
  if (!context.req.path.startsWith("/v1"))
    return context.json(
      { ...toFailure(error), requestId, timestamp: new Date().toISOString() },
      statusOfCode[error.code],
    );
  // OpenAI's SDKs would retry these errors, which a retry does not fix.
  if (error.code === "GENERATION_FAILED" || error.details?.window === "day") context.header("x-should-retry", "false");
  return context.json(openAiError(error), openAiStatus(error));
});

api.use(async (context, next) => {
  const startedAt = performance.now();
  // The launcher gives every request an id.
  context.set("requestId", context.req.header("x-request-id") ?? "");
  await next();
  // Set after the handler, so as not to replace a stream's own cache-control, which prevents compression.
  if (!context.res.headers.has("cache-control")) context.header("cache-control", "no-store");
  const { method } = context.req;
  const { status } = context.res;
  const durationMs = Math.round(performance.now() - startedAt);
  // Log the route pattern, because the path may hold a name that a user wrote.
  log().debug({ requestId: context.var.requestId, method, route: routePath(context), status, durationMs }, "answered");
});

// Any origin may call with an API key, but not with a cookie: browsers refuse credentialed requests under "*", and the
// Origin header is checked.
const anySite = cors({ exposeHeaders: ["*"], maxAge: 7200 });
api.use("/api/v1/*", anySite).use("/v1/*", anySite);

api.route("/api", healthRoutes);
api.route("/api/auth", signInRoutes);
let document: string | undefined;
api.get("/api/v1/openapi.json", (context) => {
  document ??= JSON.stringify(describeApi(api));
  return context.body(document, 200, { "content-type": "application/json" });
});

// Every route from here on needs an actor.
api.use(identify);

for (const routes of [
  generateRoutes,
  voiceRoutes,
  runRoutes,
  taskRoutes,
  planRoutes,
  scheduleRoutes,
  webhookRoutes,
  keyRoutes,
  accountRoutes,
  peopleRoutes,
  workspaceRoutes,
  oversightRoutes,
  sharingRoute("collections", "Collection", { tag: "Files", scope: "files:write" }, shareCollection),
  sharingRoute("http-tools", "HttpTool", { tag: "Tools", scope: "full" }, shareHttpTool),
  conversationRoutes,
  branchRoutes,
  chatDocumentRoutes,
  queueRoutes,
  historyRoutes,
  folderRoutes,
  transferRoutes,
  modelRoutes,
  providerRoutes,
  localModelRoutes,
  steeringRoutes,
  memoryRoutes,
  summaryRoutes,
  toolRoutes,
  webRoutes,
  mcpRoutes,
  mcpConnectionRoutes,
  reminderRoutes,
  fileRoutes,
  fileReadingRoutes,
  tableRoutes,
  collectionRoutes,
  extractionRoutes,
  documentRoutes(savedSchemas),
  documentRoutes(templates),
  documentRoutes(personas),
  documentRoutes(plans),
  usesRoutes,
])
  api.route("/api/v1", routes);
api.route("/v1", openAiRoutes);
api.route("/api/page", pageRoutes);

// The launcher handles WebSocket upgrades, so only a request without the Upgrade header gets here.
api.on("GET", ["/api/v1/ws"], ...gate({ scope: "generate" }), () => {
  throw new ParlorError(
    "INVALID_PARAMETER",
    "This address takes only WebSockets. A proxy in front must pass on the Upgrade header.",
  );
});

api.on("ALL", ["*"], ...gate({ scope: "any" }), ({ req: { method, path } }) => {
  throw new ParlorError(
    "NOT_FOUND",
    `There is no route ${method} ${path.slice(0, 200)}. ${path.startsWith("/v1/") ? "Of OpenAI's routes, Parlor has /v1/chat/completions, /v1/embeddings and /v1/models." : "/reference lists them all."}`,
  );
});
