import { z } from "zod";
import type { Preferences } from "@/lib/base/domain/steering";
import { languageSchema, timeZoneSchema } from "@/lib/base/text/locale";
import { optionsSchema } from "@/lib/models/options";
import { modelName } from "@/lib/models/providers/provider-input";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { withChanges } from "@/lib/platform/storage/with-changes";
import { savedInstructions } from "./advisors/built-in/instructions";
import { systemText } from "./personas/personas";

export const preferencesSchema = z
  .strictObject({
    name: z.string().trim().max(100).nullish(),
    timeZone: timeZoneSchema.nullish(),
    language: languageSchema.nullish(),
    instructions: systemText.nullish().describe("Sent with every message."),
    savedInstructions: savedInstructions.nullish().describe("Each is sent when a message holds one of its keywords."),
    model: modelName.nullish(),
    favoriteModels: z.array(modelName).max(200).nullish().describe("They come first in the page's list of models."),
    options: optionsSchema.nullish(),
    recall: z.boolean().nullish().describe("Whether passages of earlier conversations are sent."),
  })
  .meta({ id: "Preferences" });

/** An omitted field is unchanged, and null removes the preference. */
export function changePreferences(actor: Owner, changes: z.infer<typeof preferencesSchema>): Promise<Preferences> {
  const { preferences } = database().tables;
  return database().transaction(async (transaction) => {
    // The upsert creates the row if it is missing, and locks it either way.
    const [row] = await transaction
      .insert(preferences)
      .values({ ...ownerOf(actor), value: {} })
      .onConflictDoUpdate({ target: [preferences.userId, preferences.workspaceId], set: { userId: actor.userId } })
      .returning();
    const value = withChanges<Preferences>(row?.value, changes);
    await transaction.update(preferences).set({ value }).where(ownedBy(actor, preferences));
    return value;
  });
}
