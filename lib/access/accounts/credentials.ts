import { and, asc, eq } from "drizzle-orm";
import { VIEWER_HEADER, type ViewerMismatch, viewerName } from "@/lib/base/domain/page-viewer";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Actor } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { findActiveKey } from "./api-keys";
import { requireSameOrigin } from "./same-origin";
import { userIdOfSession } from "./sessions";
import { FIRST_WORKSPACE } from "./users";

export const WORKSPACE_COOKIE = "parlor-workspace";
const WORKSPACE_COOKIE_VALUE = new RegExp(`(?:^|; )${WORKSPACE_COOKIE}=(\\w+)`);

/** Authenticates a request: by its API key if it has one, else by its session cookie. All requests go through this. */
export async function findActor(headers: Headers): Promise<Actor | undefined> {
  const key = keyOf(headers);
  const row = key === undefined ? undefined : await findActiveKey(key);
  const userId = key === undefined ? await userIdOfSession(headers) : row?.referenceId;
  const wanted = row
    ? (row.workspaceId ?? FIRST_WORKSPACE)
    : WORKSPACE_COOKIE_VALUE.exec(headers.get("cookie") ?? "")?.[1];
  const actor = userId ? await actorOf(userId, wanted) : undefined;
  if (row && actor?.workspaceId !== wanted) return undefined;
  const meter = { limit: row?.callLimit, endUserLimit: row?.endUserLimit };
  return actor && { ...actor, via: { keyId: row?.id, scopes: row?.scopes, meter } };
}

/** Only Bearer is read. Other schemes, such as Basic, belong to a reverse proxy. */
const keyOf = (headers: Headers): string | undefined =>
  /^Bearer\s*(.*)$/i.exec(headers.get("authorization") ?? "")?.[1];

/** Refuses a page's request if the browser has since been signed in as somebody else, or has left its workspace. */
export function requireViewer(actor: Actor, viewer: string): void {
  if (viewer === viewerName(actor)) return;
  const isSameUser = viewer.startsWith(`${actor.userId} `);
  const cause: ViewerMismatch = isSameUser ? "other-workspace" : "other-user";
  const problem = isSameUser
    ? "You are no longer in this page's workspace"
    : "Somebody else has signed in on this browser";
  throw new ParlorError("CONFLICT", `${problem}, so nothing was done. Load Parlor again.`, { cause });
}

export async function requireActor(headers: Headers, method: string): Promise<Actor> {
  const actor = await findActor(headers);
  const usesCookie = keyOf(headers) === undefined;
  const changesState = method !== "GET" && method !== "HEAD";
  if (actor && usesCookie && changesState) requireSameOrigin(headers);
  const viewer = headers.get(VIEWER_HEADER);
  if (actor && viewer !== null) requireViewer(actor, viewer);
  if (actor) return actor;
  throw new ParlorError(
    "INVALID_API_KEY",
    'The API key is missing, wrong, expired or revoked. Send "Authorization: Bearer KEY"; make a key in Settings, or with "parlor key create".',
  );
}

/** The user as an actor in the `wanted` workspace if a member of it, else in their first. Undefined if disabled. */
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
