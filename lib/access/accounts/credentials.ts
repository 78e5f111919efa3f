import { and, asc, eq } from "drizzle-orm";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Actor } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { findActiveKey } from "./api-keys";
import { auth } from "./auth";
import { requireSameOrigin } from "./same-origin";
import { FIRST_WORKSPACE } from "./users";

export const WORKSPACE_COOKIE = "parlor-workspace";
const WORKSPACE_COOKIE_VALUE = new RegExp(`(?:^|; )${WORKSPACE_COOKIE}=(\\w+)`);

/** The one way from a request to an actor: an API key if it brings one, else the cookie of a sign-in. */
export async function findActor(headers: Headers): Promise<Actor | undefined> {
  const key = keyOf(headers);
  const row = key === undefined ? undefined : await findActiveKey(key);
  const userId = key === undefined ? await auth().userIdOfSession(headers) : row?.referenceId;
  const wanted = row
    ? (row.workspaceId ?? FIRST_WORKSPACE)
    : WORKSPACE_COOKIE_VALUE.exec(headers.get("cookie") ?? "")?.[1];
  const actor = userId ? await actorOf(userId, wanted) : undefined;
  if (row && actor?.workspaceId !== wanted) return undefined;
  const meter = { limit: row?.callLimit, endUserLimit: row?.endUserLimit };
  return actor && { ...actor, via: { keyId: row?.id, scopes: row?.scopes, meter } };
}

/** Other schemes, such as Basic, belong to a proxy in front. */
const keyOf = (headers: Headers): string | undefined =>
  /^Bearer\s*(.*)$/i.exec(headers.get("authorization") ?? "")?.[1];

export async function requireActor(headers: Headers, method: string): Promise<Actor> {
  const actor = await findActor(headers);
  if (actor && keyOf(headers) === undefined && method !== "GET" && method !== "HEAD") requireSameOrigin(headers);
  if (actor) return actor;
  throw new ParlorError(
    "INVALID_API_KEY",
    'The API key is missing, wrong, expired or revoked. Send "Authorization: Bearer KEY"; make a key in Settings, or with "parlor key create".',
  );
}

/** In the wanted workspace if they are a member of it, and else in their first. Somebody who is disabled is nobody. */
export async function actorOf(userId: string, wanted?: string): Promise<Actor | undefined> {
  const {
    query,
    tables: { users, members },
  } = database();
  const actors = await query
    .select({ userId: users.id, workspaceId: members.workspaceId, role: users.role })
    .from(users)
    .innerJoin(members, eq(members.userId, users.id))
    .where(and(eq(users.id, userId), eq(users.disabled, false)))
    .orderBy(asc(members.createdAt));
  return actors.find(({ workspaceId }) => workspaceId === wanted) ?? actors[0];
}
