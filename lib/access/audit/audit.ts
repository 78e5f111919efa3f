import { and, desc, eq, gte, like, lt } from "drizzle-orm";
import { z } from "zod";
import type { Queries } from "@/db/database";
import { createId } from "@/lib/base/create-id";
import { type Actor, type Owner, requireAdmin } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { deleteInSteps } from "@/lib/platform/storage/in-steps";
import { olderThan, type Page, pageOf, type PageRequest } from "@/lib/platform/storage/page";
import { type AuditKind, auditKinds } from "./audit-kinds";

const KEEP_MS = 400 * 86_400_000;
const bound = z.iso.datetime({ offset: true });

export const auditFilter = z
  .object({ kind: z.enum(auditKinds), userId: z.string().max(100), from: bound, to: bound })
  .partial();

export const auditEventSchema = z
  .object({
    id: z.string(),
    createdAt: z.iso.datetime(),
    action: z.string().describe("Its kind, a dot, and what happened."),
    userId: z.string().nullable().describe("Null for Parlor itself, a command in a terminal, and a stranger."),
    email: z.string().nullable(),
    workspaceId: z.string().nullable(),
    keyId: z.string().nullable(),
    target: z.string().nullable(),
    detail: z.string().nullable(),
  })
  .meta({ id: "AuditEvent" });

export type AuditEvent = z.infer<typeof auditEventSchema>;

/** Neither `target` nor `detail` may hold what a user wrote. */
export async function recordEvent(
  who: Partial<Owner> | null,
  action: `${AuditKind}.${string}`,
  about: { target?: string; detail?: string } = {},
  queries: Queries = database().query,
): Promise<void> {
  const { userId, workspaceId, via } = who ?? {};
  await queries
    .insert(database().tables.auditEvents)
    .values({ id: createId(), createdAt: new Date(), userId, workspaceId, keyId: via?.keyId, action, ...about });
}

/** Newest first. */
export async function listEvents(
  actor: Actor,
  { limit, cursor, kind, userId, from, to }: PageRequest & z.infer<typeof auditFilter>,
): Promise<Page<AuditEvent>> {
  const {
    query,
    tables: { auditEvents: events, users },
  } = database();
  requireAdmin(actor);
  const rows = await query
    .select({ event: events, email: users.email })
    .from(events)
    .leftJoin(users, eq(users.id, events.userId))
    .where(
      and(
        kind && like(events.action, `${kind}.%`),
        userId ? eq(events.userId, userId) : undefined,
        from ? gte(events.createdAt, new Date(from)) : undefined,
        to ? lt(events.createdAt, new Date(to)) : undefined,
        olderThan(cursor, events.createdAt, events.id),
      ),
    )
    .orderBy(desc(events.createdAt), desc(events.id))
    .limit(limit + 1);
  const items = rows.map(({ event, email }) => ({ ...event, email, createdAt: event.createdAt.toISOString() }));
  return pageOf(items, limit, ({ createdAt }) => new Date(createdAt));
}

export async function purgeAuditEvents(): Promise<void> {
  const { tables } = database();
  await deleteInSteps(tables.auditEvents, lt(tables.auditEvents.createdAt, new Date(Date.now() - KEEP_MS)));
}
