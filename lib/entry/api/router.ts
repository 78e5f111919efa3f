import { OpenAPIHono, z } from "@hono/zod-openapi";
import type { Claim } from "@/lib/access/idempotency";
import { invalidInput } from "@/lib/base/errors/invalid-input";
import { statusOfCode } from "@/lib/base/errors/parlor-error";
import type { Actor } from "@/lib/platform/actor";

/** What the middleware puts on Hono's context, for handlers to read as `context.var`. */
export interface ApiEnvironment {
  Variables: {
    /** Set by `identify`, so absent on the public routes that are mounted before it. */
    actor: Actor;
    requestId: string;
    /** Set only for a POST with an Idempotency-Key. */
    claim?: Claim;
  };
}

export type Router = OpenAPIHono<ApiEnvironment>;

export function createRouter(): Router {
  return new OpenAPIHono<ApiEnvironment>({
    defaultHook(result) {
      if (!result.success) throw invalidInput(result.error);
    },
  });
}

export function json<Schema extends z.ZodType>(
  description: string,
  schema: Schema,
): { description: string; content: { "application/json": { schema: Schema } } } {
  return { description, content: { "application/json": { schema } } };
}

export function jsonBody<Schema extends z.ZodType>(
  schema: Schema,
): { required: true; content: { "application/json": { schema: Schema } } } {
  return { required: true, content: { "application/json": { schema } } };
}

// Plain JSON Schema, not Zod, so that the router does not consume a body to validate it.
const binary = { type: "string", format: "binary" } as const;

/** A body that is a file's bytes. */
export function bytesBody(description: string): {
  description: string;
  content: { "application/octet-stream": { schema: typeof binary } };
} {
  return { description, content: { "application/octet-stream": { schema: binary } } };
}

export function events(description: string): {
  description: string;
  content: { "text/event-stream": { schema: z.ZodString } };
} {
  return { description, content: { "text/event-stream": { schema: z.string() } } };
}

const errorSchema = z
  .object({
    code: z.enum(Object.keys(statusOfCode)),
    message: z.string().describe("The cause, and what to do."),
    requestId: z.string(),
    timestamp: z.iso.datetime(),
    details: z.record(z.string(), z.unknown()).optional(),
  })
  .meta({ id: "Error" });

export const failures = {
  "4XX": json("The request cannot succeed as it is.", errorSchema),
  "5XX": json("Parlor or the provider failed.", errorSchema),
};

export const answers = <Schema extends z.ZodType>(description: string, schema: Schema) => ({
  200: json(description, schema),
  ...failures,
});

/** The answers of a download, whose Content-Type says what it is. */
export const downloads = (
  description: string,
  { mayBeJson = false } = {},
): { 200: { description: string } } & typeof failures => {
  // Generators read the first entry. The second tells a validator that a JSON file is not a JSON text.
  const bytes = { description, content: { "*/*": { schema: binary }, ...(mayBeJson && { "application/json": {} }) } };
  return { 200: bytes, ...failures };
};

export const idParameter = z.object({ id: z.string().max(200) });

export const flag = z
  .enum(["true", "false"])
  .transform((value) => value === "true")
  .optional();

export const noContent = (description: string): { 204: { description: string } } & typeof failures => ({
  204: { description },
  ...failures,
});

export function pageQueryOf(
  defaultLimit: number,
): z.ZodObject<{ limit: z.ZodDefault<z.ZodCoercedNumber>; cursor: z.ZodOptional<z.ZodString> }> {
  return z.object({
    limit: z.coerce.number().int().min(1).max(1000).default(defaultLimit),
    cursor: z.string().max(200).optional().describe("The nextCursor of the page before."),
  });
}

export const pageQuery = pageQueryOf(50);

export function pageSchema<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; nextCursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}
