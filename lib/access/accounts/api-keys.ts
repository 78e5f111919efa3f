import { setTimeout as sleep } from "node:timers/promises";
import { and, count, desc, eq, gt, isNull, or, sql } from "drizzle-orm";
import { z } from "zod";
import type { Tables } from "@/db/schema";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { type Actor, isAdmin, requireAdmin } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { olderThan, type Page, pageOf, type PageRequest } from "@/lib/platform/storage/page";
import { auth } from "./auth";
import { scopeNames } from "./scope-names";
import { FIRST_WORKSPACE } from "./users";

const MAX_KEYS = 100;
const LAST_USE_WAIT_MS = 50;
const LAST_USE_GRAIN_MS = 60_000;

const calls = z.int().min(1).max(1_000_000_000).optional();
const rateLimit = z.strictObject({ minute: calls, day: calls }).meta({ id: "RateLimit" });
const name = z.string().trim().min(1, "Give it a name").max(100);
const scopes = z.array(z.enum(scopeNames)).min(1, "Choose at least one").max(scopeNames.length);

export const keyChanges = z.strictObject({
  name: name.optional(),
  limit: rateLimit.optional().describe("Replaces the installation's limits for this key. Admins only."),
  endUserLimit: rateLimit.optional().describe("For each end user that a call names. Default: the installation's."),
});

export const keyInput = keyChanges.extend({
  name,
  scopes: scopes.optional().describe("Left out: full access."),
  expiresAt: z.iso.datetime({ offset: true }).optional(),
  workspaceId: z.string().max(100).optional().describe("The one that it acts in. Default: the caller's."),
});

export const keySchema = z
  .object({
    id: z.string(),
    name: z.string(),
    start: z.string().describe("The key's first characters."),
    userId: z.string().describe("Whose it is."),
    email: z.string(),
    workspaceId: z.string(),
    scopes: scopes.nullable().describe("Null is full access."),
    workspaceName: z.string().nullable().describe("Null if the workspace has been deleted."),
    status: z.enum(["active", "expired", "revoked"]),
    blockedBy: z
      .enum(["user-disabled", "left-workspace"])
      .nullable()
      .describe("Why an active key does not work. It works again once that is undone."),
    limit: rateLimit,
    endUserLimit: rateLimit,
    createdAt: z.iso.datetime(),
    expiresAt: z.iso.datetime().nullable(),
    lastUsedAt: z.iso.datetime().nullable().describe("To within a minute."),
  })
  .meta({ id: "Key" });

export type ApiKey = z.infer<typeof keySchema>;
type Row = Tables["apiKeys"]["$inferSelect"];

function statusOf({ enabled, expiresAt }: Row): ApiKey["status"] {
  if (!enabled) return "revoked";
  return expiresAt && expiresAt <= new Date() ? "expired" : "active";
}

interface KeyWithOwner {
  key: Row;
  email: string;
  disabled: boolean;
  workspaceName: string | null;
  memberId: string | null;
}

function blockOf({ disabled, memberId }: KeyWithOwner): ApiKey["blockedBy"] {
  if (disabled) return "user-disabled";
  return memberId ? null : "left-workspace";
}

function toKey(row: KeyWithOwner): ApiKey {
  const { key, email, workspaceName } = row;
  const { id, scopes, expiresAt } = key;
  return {
    id,
    name: key.name ?? "",
    start: key.start ?? "",
    userId: key.referenceId,
    workspaceId: key.workspaceId ?? FIRST_WORKSPACE,
    email,
    scopes: scopes as ApiKey["scopes"],
    workspaceName,
    status: statusOf(key),
    blockedBy: blockOf(row),
    limit: key.callLimit ?? {},
    endUserLimit: key.endUserLimit ?? {},
    createdAt: key.createdAt.toISOString(),
    expiresAt: expiresAt?.toISOString() ?? null,
    lastUsedAt: key.lastRequest?.toISOString() ?? null,
  };
}

function selectKeys() {
  const { apiKeys, users, workspaces, members } = database().tables;
  const { email, disabled } = users;
  return database()
    .query.select({ key: apiKeys, email, disabled, workspaceName: workspaces.name, memberId: members.id })
    .from(apiKeys)
    .innerJoin(users, eq(users.id, apiKeys.referenceId))
    .leftJoin(workspaces, eq(workspaces.id, sql`coalesce(${apiKeys.workspaceId}, ${FIRST_WORKSPACE})`))
    .leftJoin(members, and(eq(members.workspaceId, workspaces.id), eq(members.userId, users.id)));
}

function isActive() {
  const { apiKeys } = database().tables;
  return and(eq(apiKeys.enabled, true), or(isNull(apiKeys.expiresAt), gt(apiKeys.expiresAt, new Date())));
}

export async function isKeyActive(id: string): Promise<boolean> {
  const found = await selectKeys().where(and(eq(database().tables.apiKeys.id, id), isActive()));
  return found.length > 0;
}

/** An admin reaches everybody's keys, to raise their limits or revoke them. */
async function requireKey(actor: Actor, id: string): Promise<ApiKey> {
  const [row] = await selectKeys().where(eq(database().tables.apiKeys.id, id));
  const mayAccess = row?.key.referenceId === actor.userId || isAdmin(actor);
  if (!row || !mayAccess) throw notFound("key");
  return toKey(row);
}

export async function listKeys(actor: Actor, request: PageRequest & { everyone?: boolean }): Promise<Page<ApiKey>> {
  const { apiKeys } = database().tables;
  if (request.everyone) requireAdmin(actor);
  const whose = request.everyone ? undefined : eq(apiKeys.referenceId, actor.userId);
  const rows = await selectKeys()
    .where(and(whose, olderThan(request.cursor, apiKeys.createdAt, apiKeys.id)))
    .orderBy(desc(apiKeys.createdAt), desc(apiKeys.id))
    .limit(request.limit + 1);
  return pageOf(rows.map(toKey), request.limit, ({ createdAt }) => new Date(createdAt));
}

export async function issueKey(userId: string, fields: Partial<Row>): Promise<{ id: string; key: string }> {
  const { query, tables } = database();
  const { id, key } = await auth().createApiKey(userId);
  await query.update(tables.apiKeys).set(fields).where(eq(tables.apiKeys.id, id));
  return { id, key };
}

/** Only this result includes the key itself. Afterwards just its hash is stored. */
export async function createKey(actor: Actor, input: z.infer<typeof keyInput>): Promise<ApiKey & { key: string }> {
  const { query, tables } = database();
  const { name, scopes, limit: callLimit, endUserLimit } = input;
  const expiresAt = input.expiresAt ? new Date(input.expiresAt) : undefined;
  if (callLimit) requireAdmin(actor);
  if (expiresAt && expiresAt <= new Date())
    throw new ParlorError("INVALID_PARAMETER", "expiresAt: That time has passed.");
  const own = and(eq(tables.apiKeys.referenceId, actor.userId), isActive());
  const [{ active = 0 } = {}] = await query.select({ active: count() }).from(tables.apiKeys).where(own);
  if (active >= MAX_KEYS) throw new ParlorError("CONFLICT", `There can be at most ${MAX_KEYS} keys. Revoke one first.`);
  const { workspaceId = actor.workspaceId } = input;
  const membership = and(eq(tables.members.userId, actor.userId), eq(tables.members.workspaceId, workspaceId));
  if ((await query.select().from(tables.members).where(membership)).length === 0) throw notFound("workspace");
  const { id, key } = await issueKey(actor.userId, { name, scopes, expiresAt, callLimit, endUserLimit, workspaceId });
  return { ...(await requireKey(actor, id)), key };
}

async function writeKey(actor: Actor, id: string, fields: Partial<Row>): Promise<ApiKey> {
  const { query, tables } = database();
  await query
    .update(tables.apiKeys)
    .set({ ...fields, updatedAt: new Date() })
    .where(eq(tables.apiKeys.id, id));
  return requireKey(actor, id);
}

export async function changeKey(
  actor: Actor,
  id: string,
  { limit, ...rest }: z.infer<typeof keyChanges>,
): Promise<ApiKey> {
  await requireKey(actor, id);
  if (limit) requireAdmin(actor);
  return writeKey(actor, id, { ...rest, callLimit: limit });
}

export async function revokeKey(actor: Actor, id: string): Promise<ApiKey> {
  await requireKey(actor, id);
  return writeKey(actor, id, { enabled: false });
}

// Replaces better-auth's own check, which writes twice per request: two disk syncs before every first token.
export async function findActiveKey(key: string): Promise<Row | undefined> {
  const {
    query,
    tables: { apiKeys },
  } = database();
  const [row] = await query
    .select()
    .from(apiKeys)
    .where(and(eq(apiKeys.key, await auth().hashApiKey(key)), isActive()));
  if (row && Math.abs(Date.now() - (row.lastRequest?.getTime() ?? 0)) > LAST_USE_GRAIN_MS) {
    // A caller who only reads is not locked out by a full disk, nor kept waiting by another process's write lock.
    const noted = query.update(apiKeys).set({ lastRequest: new Date() }).where(eq(apiKeys.id, row.id));
    await Promise.race([noted.catch(() => undefined), sleep(LAST_USE_WAIT_MS)]);
  }
  return row;
}
