import { z } from "zod";
import { invalidInput } from "@/lib/base/errors/invalid-input";
import { settingsSchema } from "@/lib/chat/conversation-settings";
import { changeFolder, readFolder } from "@/lib/conversations/folders";
import { MAX_PROJECT_FILES } from "@/lib/conversations/limits";
import { modelName } from "@/lib/models/providers/provider-input";
import type { Owner } from "@/lib/platform/actor";
import { storeFiles } from "./restore-files";

const exportedProject = z.object({
  settings: settingsSchema.optional(),
  model: modelName.nullish(),
  files: z
    .array(z.object({ id: z.string().max(200), name: z.string() }))
    .max(MAX_PROJECT_FILES)
    .default([]),
});

/** What an import has learned so far. */
export interface Restoring {
  scratch: string;
  signal?: AbortSignal;
  /** The ids here of the export's personas and project files, by those that they had. */
  newIds: Map<string, string>;
}

/**
 * Gives a folder what an item of folders.json holds. A folder that is a project already only gains what it lacks.
 * Returns one message for each thing that was lost.
 */
export async function restoreProject(
  actor: Owner,
  folderId: string,
  item: unknown,
  { scratch, signal, newIds }: Restoring,
): Promise<string[]> {
  const { data, error } = exportedProject.safeParse(item);
  if (error) return [invalidInput(error).message];
  if (!data.settings) return [];
  const present = await readFolder(actor, folderId);
  const { ids, problems } = await storeFiles(actor, data.files, scratch, signal);
  for (const [old, id] of ids) newIds.set(old, id);
  const { persona, system } = data.settings;
  const settings = { ...data.settings, persona: persona && (newIds.get(persona) ?? persona), ...present.settings };
  if (system && settings.system !== system) problems.push("It has other instructions here, and those were kept.");
  const fileIds = [...new Set([...present.fileIds, ...ids.values()])];
  if (fileIds.length > MAX_PROJECT_FILES) problems.push(`A project holds at most ${MAX_PROJECT_FILES} files.`);
  await changeFolder(actor, folderId, {
    settings,
    model: present.model ?? data.model,
    changeFiles: () => fileIds.slice(0, MAX_PROJECT_FILES),
  });
  return problems;
}
