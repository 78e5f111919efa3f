import { z } from "zod";
import type { FileKind } from "@/lib/base/domain/file";
import type { AdvisorUse, ModelOptions } from "@/lib/base/domain/steering";
import type { ToolChoice } from "@/lib/base/domain/tool";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { fileKinds } from "@/lib/content/files/file-kinds";
import { requireDocument } from "@/lib/content/library/documents";
import { optionsSchema } from "@/lib/models/options";
import { modelName } from "@/lib/models/providers/provider-input";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";
import { withChanges } from "@/lib/platform/storage/with-changes";
import { advisorUses, checkAdvisorUses } from "@/lib/steering/advisors/registry";
import { personas } from "@/lib/steering/personas/personas";
import { checkToolNames } from "@/lib/steering/tools/registry";
import { toolChoiceShape } from "@/lib/steering/tools/tool-input";

/** What an admin has set for everybody. */
export interface Defaults extends ToolChoice {
  /** The id of a persona. */
  persona?: string;
  advisors: AdvisorUse[];
  /** It outranks the setting. */
  embeddingModel?: string;
  /** The kinds of file that may be uploaded. Absent: all. */
  fileKinds?: FileKind[];
  /** By the model's id. */
  modelOptions: Record<string, ModelOptions>;
}

export const defaultsSchema = z
  .strictObject({
    persona: z.string().max(100).nullish().describe("For whoever has chosen none."),
    advisors: advisorUses.nullish(),
    embeddingModel: modelName
      .nullish()
      .describe("In place of PARLOR_EMBEDDING_MODEL. A change indexes every collection again."),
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

// None adds a word until there is something to add.
const SHIPPED: Defaults = {
  advisors: [{ name: "memory" }, { name: "instructions" }, { name: "knowledge" }],
  modelOptions: {},
};

const parse = (stored: string | undefined): Partial<Defaults> => JSON.parse(stored || "{}") as Partial<Defaults>;

export async function readDefaults(): Promise<Defaults> {
  return { ...SHIPPED, ...parse(await readValue("defaults")) };
}

/** For work that an admin has asked for earlier. Null goes back to the setting. */
export function setEmbeddingModel(embeddingModel: string | null): Promise<void> {
  return changeValue("defaults", (stored) => JSON.stringify(withChanges(parse(stored), { embeddingModel })));
}

/** What is left out stays, and null brings back what Parlor ships with. */
export async function changeDefaults(actor: Actor, changes: z.infer<typeof defaultsSchema>): Promise<Defaults> {
  requireAdmin(actor);
  checkAdvisorUses(changes.advisors ?? []);
  await checkToolNames(actor, changes.tools, (await readDefaults()).tools);
  const chosen = changes.persona ? await requireDocument(actor, personas, changes.persona) : undefined;
  // Its owner could otherwise rewrite what everybody's chats are sent.
  if (chosen?.mine === false && chosen.id !== (await readDefaults()).persona)
    throw new ParlorError("FORBIDDEN", "Everybody's default persona must be one of your own. Make a copy of this one.");
  const persona = chosen?.id ?? changes.persona;
  await changeValue("defaults", (stored) => JSON.stringify(withChanges(parse(stored), { ...changes, persona })));
  return readDefaults();
}
