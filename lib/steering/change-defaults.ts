import { z } from "zod";
import { type Defaults, readDefaults, storeDefaults } from "@/lib/access/preferences/defaults";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { fileKinds } from "@/lib/content/files/file-kinds";
import { requireDocument } from "@/lib/content/library/documents";
import { fieldOf, mediaModelKinds, requireMediaModel } from "@/lib/models/media/media-models";
import { optionsSchema } from "@/lib/models/options";
import { modelName } from "@/lib/models/providers/provider-input";
import { resolveModel } from "@/lib/models/providers/resolve-model";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { advisorUses, checkAdvisorUses } from "./advisors/registry";
import { personas } from "./personas/personas";
import { checkToolNames } from "./tools/registry";
import { toolChoiceShape } from "./tools/tool-input";

export const defaultsSchema = z
  .strictObject({
    persona: z.string().max(100).nullish().describe("For whoever has chosen none."),
    advisors: advisorUses.nullish(),
    model: modelName.nullish().describe("In place of PARLOR_MODEL."),
    titleModel: modelName.nullish().describe("Writes the titles of chats. Null: each chat's own model."),
    embeddingModel: modelName
      .nullish()
      .describe("In place of PARLOR_EMBEDDING_MODEL. A change indexes every collection again."),
    transcriptionModel: modelName.nullish().describe("Turns speech into text. Null: the browser does, where it can."),
    speechModel: modelName.nullish().describe("Reads aloud. Null: the browser does, where it can."),
    speechVoice: z.string().trim().min(1).max(200).nullish().describe("The speech model's voice. Null: alloy."),
    imageModel: modelName.nullish().describe("Makes and edits pictures, as the tool make_image."),
    fileKinds: z
      .array(z.enum(fileKinds))
      .max(fileKinds.length)
      .nullish()
      .describe("What may be uploaded. Null: everything."),
    tools: toolChoiceShape.tools.nullable(),
    maxSteps: toolChoiceShape.maxSteps.nullable(),
    modelOptions: z
      .record(modelName, optionsSchema)
      .refine((models) => Object.keys(models).length <= 200, "Give options for at most 200 models")
      .nullish(),
  })
  .meta({ id: "Defaults" });

/** An omitted field is unchanged, and null restores Parlor's default. */
export async function changeDefaults(actor: Actor, changes: z.infer<typeof defaultsSchema>): Promise<Defaults> {
  requireAdmin(actor);
  checkAdvisorUses(changes.advisors ?? []);
  await checkToolNames(actor, changes.tools, (await readDefaults()).tools);
  for (const id of [changes.model, changes.titleModel]) if (id) await resolveModel(id);
  for (const kind of mediaModelKinds) {
    const id = changes[fieldOf(kind)];
    if (id) await requireMediaModel(kind, id);
  }
  const chosen = changes.persona ? await requireDocument(actor, personas, changes.persona) : undefined;
  // The default persona must be the admin's own, or its owner could change the prompt of everybody's chats.
  if (chosen?.mine === false && chosen.id !== (await readDefaults()).persona)
    throw new ParlorError("FORBIDDEN", "Everybody's default persona must be one of your own. Make a copy of this one.");
  const persona = chosen?.id ?? changes.persona;
  await storeDefaults({ ...changes, persona });
  return readDefaults();
}
