import { and, desc, eq, isNull } from "drizzle-orm";
import { readPreferences } from "@/lib/access/preferences/preferences";
import { type Catalog, loadCatalog } from "@/lib/models/providers/catalog";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { preferredModel } from "./resolve/resolve-reply";

const CHATS_LOOKED_AT = 50;
const MAX_RECENT = 5;

/** The models that a user may pick from, and the ids of those to put first. */
export interface ModelChoice extends Catalog {
  favorites: string[];
  /** Those of the user's latest chats, newest first. */
  recent: string[];
}

async function lastUsedModels(actor: Owner): Promise<(string | null)[]> {
  const { conversations } = database().tables;
  const rows = await database()
    .query.select({ model: conversations.model })
    .from(conversations)
    .where(and(ownedBy(actor, conversations), eq(conversations.archived, false), isNull(conversations.deletedAt)))
    .orderBy(desc(conversations.updatedAt))
    .limit(CHATS_LOOKED_AT);
  return [...new Set(rows.map(({ model }) => model))];
}

export async function modelChoice(actor: Owner, how: { stale?: boolean } = {}): Promise<ModelChoice> {
  const [catalog, { favoriteModels = [] }, used] = await Promise.all([
    preferredModel(actor).then((preferred) => loadCatalog(actor, preferred, how)),
    readPreferences(actor),
    lastUsedModels(actor),
  ]);
  const offered = new Set<string | null>(catalog.models.map(({ id }) => id));
  const recent = used.filter((id): id is string => offered.has(id)).slice(0, MAX_RECENT);
  return { ...catalog, favorites: favoriteModels, recent };
}
