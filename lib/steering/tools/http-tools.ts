import { and, asc, eq } from "drizzle-orm";
import { z } from "zod";
import type { Tables } from "@/db/schema";
import { actorOf } from "@/lib/access/accounts/credentials";
import { createId } from "@/lib/base/create-id";
import type { HttpToolBody } from "@/lib/base/domain/tool";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { isObject } from "@/lib/models/json-schema/json-schema";
import { validatorOf } from "@/lib/models/json-schema/validator-of";
import { isAdmin, ownedBy, type Owner, ownerOf, requireMine, visibleTo } from "@/lib/platform/actor";
import { headersInput } from "@/lib/platform/outbound/header-input";
import { keptHeaders } from "@/lib/platform/outbound/saved-headers";
import { seal, unseal } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";
import { plugins } from "@/lib/steering/plugins";
import { builtInNames } from "./built-in";
import { callHttpTool, PLACEHOLDER } from "./http-request";
import { setPermission, withdrawTrust } from "./permissions";
import type { RegisteredTool } from "./tool";
import { ownToolName } from "./tool-input";

const MAX_HTTP_TOOLS = 200;
// Lets the request time out before the tool does, because the request's error message names the host.
const TIMEOUT_MARGIN_MS = 1000;

export const httpToolInput = z.strictObject({
  name: ownToolName,
  description: z.string().trim().min(1, "Tell the model what the tool does").max(4000),
  method: z.enum(["GET", "POST", "PUT", "PATCH", "DELETE"]).default("GET"),
  url: z
    .string()
    .trim()
    .max(2000)
    .refine((url) => !/^[^/]*\/\/[^/?]*[{}@]/.test(url), {
      error: "The host must be fixed, with no {argument} and no password in it",
      abort: true,
    })
    .refine((url) => /^https?:\/\/[^/\\\s]/i.test(url) && URL.canParse(url), "Give a full http or https address")
    .describe("May hold {argument} in its path and query."),
  headers: headersInput.optional().describe("Never shown again. Left out, the saved ones stay."),
  parameters: z.record(z.string(), z.unknown()).default({ type: "object", properties: {} }),
  timeoutSeconds: z.int().min(1).max(600).default(30),
  direct: z.boolean().default(false).describe("The result goes straight to the user."),
  failsRun: z.boolean().default(false).describe("A failure ends the reply."),
});

/** A saved HTTP tool, as a user sees it: with the names of its headers, but never their values. */
export type HttpTool = HttpToolBody & { id: string; headerNames: string[]; shared: boolean; mine: boolean };
type Row = Tables["httpTools"]["$inferSelect"];

const headersOf = ({ headers, body }: Row): Record<string, string> =>
  JSON.parse(unseal(headers, new URL(body.url).origin)) as Record<string, string>;

/** A URL's query may contain a key, so it is hidden from everyone but the tool's owner. */
function toHttpTool(row: Row, { userId }: Owner): HttpTool {
  const { id, body, shared } = row;
  const mine = row.userId === userId;
  return {
    id,
    ...body,
    url: mine ? body.url : body.url.replace(/\?.*/, "?…"),
    headerNames: Object.keys(headersOf(row)),
    shared,
    mine,
  };
}

function readRows(actor: Owner): Promise<Row[]> {
  const {
    query,
    tables: { httpTools },
  } = database();
  return query.select().from(httpTools).where(visibleTo(actor, httpTools)).orderBy(asc(httpTools.id));
}

export const listHttpTools = async (actor: Owner): Promise<HttpTool[]> =>
  (await readRows(actor)).map((row) => toHttpTool(row, actor));

export async function loadHttpTools(actor: Owner): Promise<RegisteredTool[]> {
  return (await readRows(actor)).map((row) => {
    const { name, description, parameters, method, timeoutSeconds, direct, failsRun } = row.body;
    return {
      name,
      description,
      parameters,
      direct,
      failsRun,
      source: "http",
      isOthers: row.userId !== actor.userId,
      approval: method === "GET" && row.userId === actor.userId ? "always" : "ask",
      timeoutMs: timeoutSeconds * 1000 + TIMEOUT_MARGIN_MS,
      async call(values, { signal }) {
        const maker = await actorOf(row.userId);
        const trusted = maker !== undefined && isAdmin(maker);
        return { result: await callHttpTool(row.body, values, { headers: headersOf(row), signal, trusted }) };
      },
    };
  });
}

async function check({ url, parameters }: HttpToolBody): Promise<void> {
  await validatorOf(parameters, "parameters: The schema");
  if (parameters.type !== undefined && parameters.type !== "object")
    throw new ParlorError("INVALID_PARAMETER", 'parameters: The schema must have the type "object".');
  const properties = isObject(parameters.properties) ? parameters.properties : {};
  const stray = [...url.matchAll(PLACEHOLDER)].find(([, name = ""]) => !Object.hasOwn(properties, name));
  if (stray) throw new ParlorError("INVALID_PARAMETER", `url: ${stray[0]} is not among the schema's properties.`);
}

async function requireOwnTool(actor: Owner, id: string): Promise<void> {
  const tool = (await listHttpTools(actor)).find((candidate) => candidate.id === id);
  if (!tool) throw notFound("tool");
  requireMine(tool, "tool");
}

/** Other members call a shared tool with its saved headers, but never see the headers' values. */
export async function shareHttpTool(actor: Owner, id: string, shared: boolean): Promise<void> {
  const { query, tables } = database();
  await requireOwnTool(actor, id);
  const changed = and(eq(tables.httpTools.id, id), eq(tables.httpTools.shared, !shared));
  for (const { name } of await query.update(tables.httpTools).set({ shared }).where(changed).returning())
    await withdrawTrust(actor, name);
}

/** Adds a tool, or with `id` replaces one. */
export async function saveHttpTool(
  actor: Owner,
  { headers, ...body }: z.infer<typeof httpToolInput>,
  id?: string,
): Promise<HttpTool> {
  const {
    query,
    tables: { httpTools },
  } = database();
  if (id) await requireOwnTool(actor, id);
  const visible = await readRows(actor);
  const rows = visible.filter(({ userId }) => userId === actor.userId);
  const saved = rows.find((row) => row.id === id);
  if (!id && rows.length >= MAX_HTTP_TOOLS)
    throw new ParlorError("CONFLICT", `There can be at most ${MAX_HTTP_TOOLS} HTTP tools. Delete one first.`);
  const taken = new ParlorError("CONFLICT", `There is a tool named "${body.name}" already. Choose another name.`);
  const others = [...plugins().tools, ...(saved?.name === body.name ? [] : visible)].map(({ name }) => name);
  if ([...builtInNames, ...others].includes(body.name)) throw taken;
  await check(body);

  const kept = keptHeaders({ url: body.url, headers }, saved && { url: saved.body.url, headers: headersOf(saved) });
  const fields = { name: body.name, body, headers: seal(JSON.stringify(kept), new URL(body.url).origin) };
  const [row] = saved
    ? await query.update(httpTools).set(fields).where(eq(httpTools.id, saved.id)).returning()
    : await query
        .insert(httpTools)
        .values({ id: createId(), ...ownerOf(actor), ...fields })
        .onConflictDoNothing()
        .returning();
  if (!row) throw taken;
  // A permission stored under the new name was given to a different tool, so reset it.
  if (saved?.name !== body.name) await setPermission(actor, body.name, null);
  if (saved?.shared) {
    const isElsewhere = new URL(saved.body.url).origin !== new URL(body.url).origin;
    const isDifferentTool = saved.name !== body.name || saved.body.method !== body.method || isElsewhere;
    if (isDifferentTool) for (const name of [saved.name, body.name]) await withdrawTrust(actor, name);
  }
  return toHttpTool(row, actor);
}

export async function deleteHttpTool(actor: Owner, id: string): Promise<void> {
  const {
    query,
    tables: { httpTools },
  } = database();
  await requireOwnTool(actor, id);
  const [row] = await query
    .delete(httpTools)
    .where(and(eq(httpTools.id, id), ownedBy(actor, httpTools)))
    .returning();
  if (!row) throw notFound("tool");
  await setPermission(actor, row.name, null);
  if (row.shared) await withdrawTrust(actor, row.name);
}
