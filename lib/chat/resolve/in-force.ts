import { z } from "zod";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { findDocument } from "@/lib/content/library/documents";
import { findProject } from "@/lib/conversations/folders";
import { canBeAskedToThink, thinksUnasked } from "@/lib/models/model-traits";
import { modelName } from "@/lib/models/providers/provider-input";
import type { Owner } from "@/lib/platform/actor";
import { nameCollections } from "@/lib/steering/collections/collection-ids";
import { personas } from "@/lib/steering/personas/personas";
import { starterNames } from "@/lib/steering/tools/built-in";
import { settingsSchema } from "../conversation-settings";
import { chooseSearch, type SearchChoice } from "./choose-search";
import { defaultPersona, type ResolvedReply, resolveReply, type Setting } from "./resolve-reply";

export const inForceInput = z.object({
  model: modelName.optional(),
  settings: settingsSchema,
  folderId: z.string().max(100).nullable().default(null),
});

/** Something that shapes the next reply. One that the chat itself has chosen can be taken off it. */
interface InForceItem {
  id: string;
  /** Absent if it has been deleted, or is not shared with the user. */
  name?: string;
  isChosen: boolean;
}

/** What the next reply of a chat in the page would be given, from all layers of settings. */
export interface InForce {
  persona?: InForceItem & { icon?: string };
  collections: InForceItem[];
  /** As they were chosen: one entry may stand for all the tools of a server. The chat's own are listed even if unusable. */
  tools: { name: string; isStarter: boolean }[];
  /** Null if the model is known not to think. */
  thinks: boolean | null;
  /** `byDefault` is the project's choice. With an `obstacle`, the model cannot search. */
  search: { byDefault: boolean; obstacle?: SearchChoice["obstacle"] };
}

function thinkingOf({ model, config }: ResolvedReply): InForce["thinks"] {
  if (!canBeAskedToThink(model)) return null;
  const effort = config.options.values.reasoningEffort;
  return effort ? effort !== "none" : thinksUnasked(model);
}

/** Undefined for settings that sending would refuse. It then says why. */
function tryResolving(
  actor: Owner,
  model: string | undefined,
  setting: Omit<Setting, "model">,
): Promise<ResolvedReply | undefined> {
  return resolveReply(actor, { model, requestId: "", fromPage: true }, { model: null, ...setting }).catch(
    (error: unknown) => (isParlorError(error) ? undefined : Promise.reject(error)),
  );
}

export async function readInForce(
  actor: Owner,
  { model, settings, folderId }: z.infer<typeof inForceInput>,
): Promise<InForce> {
  const [defaults, resolved, project] = await Promise.all([
    readDefaults(),
    tryResolving(actor, model, { settings, folderId }),
    findProject(actor, folderId),
  ]);
  const chosenId = settings.persona ?? project?.settings.persona;
  const chosen = chosenId ? await findDocument(actor, personas, chosenId) : undefined;
  const persona = chosen ?? (await defaultPersona(defaults));
  const personaId = chosenId ?? persona?.id;
  const shownPersona = chosenId ? chosen : persona;

  const ownIds = settings.collectionIds ?? [];
  const collectionIds = [...new Set([...ownIds, ...(resolved?.config.collectionIds ?? [])])];
  const names = await nameCollections(actor, collectionIds);

  const offered = resolved?.config.tools.map(({ name }) => name) ?? [];
  const isOffered = (choice: string): boolean =>
    choice.endsWith("*") ? offered.some((name) => name.startsWith(choice.slice(0, -1))) : offered.includes(choice);
  const toolChoices = settings.tools ?? project?.settings.tools ?? persona?.tools ?? defaults.tools ?? starterNames;

  return {
    persona: personaId
      ? { id: personaId, name: shownPersona?.name, icon: shownPersona?.icon, isChosen: Boolean(settings.persona) }
      : undefined,
    collections: collectionIds.map((id) => ({ id, name: names.get(id), isChosen: ownIds.includes(id) })),
    tools: toolChoices
      .filter((choice) => settings.tools !== undefined || isOffered(choice))
      .map((name) => ({ name, isStarter: starterNames.includes(name) })),
    search: {
      byDefault: project?.settings.webSearch ?? false,
      obstacle: resolved && (await chooseSearch(actor, resolved.model, Boolean(resolved.config.output))).obstacle,
    },
    thinks: resolved ? thinkingOf(resolved) : false,
  };
}
