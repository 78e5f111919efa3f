import { z } from "zod";
import { requireInputScopes } from "@/lib/access/accounts/scopes";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { type FileRow, findFiles, requireFiles } from "@/lib/content/files/files";
import {
  changeFolder,
  createFolder,
  type FolderChanges,
  folderName,
  readFolder,
  type WholeFolder,
} from "@/lib/conversations/folders";
import { MAX_PROJECT_FILES } from "@/lib/conversations/limits";
import { modelName } from "@/lib/models/providers/provider-input";
import { resolveModel } from "@/lib/models/providers/resolve-model";
import { type Owner, requireMine } from "@/lib/platform/actor";
import { checkedSettings, settingsSchema } from "./conversation-settings";

export const projectFileIds = z
  .array(z.string().min(1).max(100))
  .max(MAX_PROJECT_FILES, `A project holds at most ${MAX_PROJECT_FILES} files`);

export const folderInput = z.strictObject({
  name: folderName,
  settings: settingsSchema
    .nullish()
    .describe("Replaces all of them. They rank just below a conversation's own. Null: a plain folder."),
  fileIds: projectFileIds.optional().describe("Replaces all of them. Every chat in the folder is answered from them."),
  model: modelName.nullish().describe("For a chat that has no model yet."),
});

export const folderPatch = folderInput.partial();

async function requireOwnFiles(actor: Owner, fileIds: string[]): Promise<FileRow[]> {
  requireInputScopes(actor, { fileIds });
  const files = await requireFiles(actor, fileIds);
  for (const { userId } of files) requireMine({ mine: userId === actor.userId }, "file");
  return files;
}

async function checkedChanges(
  actor: Owner,
  { name, settings, fileIds, model }: z.infer<typeof folderPatch>,
  before?: WholeFolder,
): Promise<FolderChanges> {
  if (fileIds) await requireOwnFiles(actor, fileIds);
  // A model whose provider has gone since must not block other changes.
  const isNewModel = model && model !== before?.model;
  return {
    name,
    settings: settings && (await checkedSettings(actor, settings, before?.settings)),
    model: isNewModel ? (await resolveModel(model)).id : model,
    changeFiles: fileIds && (() => fileIds),
  };
}

export async function addFolder(actor: Owner, input: z.infer<typeof folderInput>): Promise<WholeFolder> {
  return createFolder(actor, input.name, await checkedChanges(actor, input));
}

export async function steerFolder(actor: Owner, id: string, patch: z.infer<typeof folderPatch>): Promise<WholeFolder> {
  return changeFolder(actor, id, await checkedChanges(actor, patch, await readFolder(actor, id)));
}

/** A second copy of a file would be sent to the model twice, so it is refused. */
export async function addProjectFiles(actor: Owner, id: string, fileIds: string[]): Promise<WholeFolder> {
  const held = [...(await findFiles(actor, (await readFolder(actor, id)).fileIds)).values()];
  for (const file of await requireOwnFiles(actor, fileIds)) {
    const twin = held.find((other) => other.hash === file.hash);
    if (twin && !held.some((other) => other.id === file.id))
      throw new ParlorError("CONFLICT", `The project has this file already, as ${twin.name}.`);
  }
  return changeFolder(actor, id, { changeFiles: (present) => [...present, ...fileIds] });
}

export function removeProjectFile(actor: Owner, id: string, fileId: string): Promise<WholeFolder> {
  return changeFolder(actor, id, { changeFiles: (present) => present.filter((other) => other !== fileId) });
}
