import { setTimeout as sleep } from "node:timers/promises";
import { z } from "@hono/zod-openapi";
import { bus } from "@/lib/platform/events/bus";
import { readValue } from "@/lib/platform/storage/installation-values";
import { createRouter, json } from "../router";

const DATABASE_WAIT_MS = 2000;

const state = z.enum(["ok", "down"]);
const health = z.object({
  status: state,
  checks: z.object({ database: state, redis: state.optional().describe("Only with REDIS_URL.") }),
});

export const healthRoutes = createRouter().openapi(
  {
    method: "get",
    path: "/health",
    operationId: "getHealth",
    summary: "Whether this instance can serve",
    tags: ["Installation"],
    security: [],
    responses: { 200: json("It can, even without Redis.", health), 503: json("The database is down.", health) },
  },
  async (context) => {
    const database = await Promise.race([
      readValue("secretCheck").then(
        () => "ok" as const,
        () => "down" as const,
      ),
      sleep(DATABASE_WAIT_MS, "down" as const, { ref: false }),
    ]);
    const link = bus().link();
    return context.json(
      { status: database, checks: { database, ...(link !== "none" && { redis: link }) } },
      database === "ok" ? 200 : 503,
    );
  },
);
