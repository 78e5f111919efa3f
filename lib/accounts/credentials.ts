import { and, asc, eq, gt, isNull, or } from "drizzle-orm";
import { ParlorError } from "@/lib/errors/parlor-error";
import { database } from "@/lib/storage/database";
import type { Actor } from "./actor";
import { auth } from "./auth";
import { requireSameOrigin } from "./same-origin";

/** The one way from a request to an actor: an API key if it brings one, else the cookie of a sign-in. */
export async function findActor(headers: Headers): Promise<Actor | undefined> {
  const key = keyOf(headers);
  const userId = key === undefined ? await auth().userIdOfSession(headers) : await userIdOfKey(key);
  return userId ? actorOf(userId) : undefined;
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
    'The API key is missing or not valid. Send "Authorization: Bearer KEY"; "parlor key create" prints a new key.',
  );
}

export async function actorOf(userId: string): Promise<Actor | undefined> {
  const {
    query,
    tables: { users, members },
  } = database();
  const [actor] = await query
    .select({ userId: users.id, workspaceId: members.workspaceId, role: users.role })
    .from(users)
    .innerJoin(members, eq(members.userId, users.id))
    .where(eq(users.id, userId))
    .orderBy(asc(members.createdAt))
    .limit(1);
  return actor;
}

// The plugin's own check writes twice for each request, which would put two disk syncs before every first token.
async function userIdOfKey(key: string): Promise<string | undefined> {
  const {
    query,
    tables: { apiKeys },
  } = database();
  const valid = and(eq(apiKeys.enabled, true), or(isNull(apiKeys.expiresAt), gt(apiKeys.expiresAt, new Date())));
  const [row] = await query
    .select({ userId: apiKeys.referenceId })
    .from(apiKeys)
    .where(and(eq(apiKeys.key, await auth().hashApiKey(key)), valid));
  return row?.userId;
}
