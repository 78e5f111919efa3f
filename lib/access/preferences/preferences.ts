import type { Preferences } from "@/lib/base/domain/steering";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";

export async function readPreferences(actor: Owner): Promise<Preferences> {
  const {
    query,
    tables: { preferences },
  } = database();
  return (await query.select().from(preferences).where(ownedBy(actor, preferences)))[0]?.value ?? {};
}
