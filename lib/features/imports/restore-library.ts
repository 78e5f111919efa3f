import { requireScope } from "@/lib/access/accounts/scopes";
import { isDatabaseOutage } from "@/lib/base/process/database-faults";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { addDocuments } from "@/lib/content/library/document-files";
import type { DocumentKind, Named } from "@/lib/content/library/documents";
import { savedSchemas } from "@/lib/content/library/saved-schemas";
import { templates } from "@/lib/conversations/templates/templates";
import type { Owner } from "@/lib/platform/actor";
import { personas } from "@/lib/steering/personas/personas";
import { plans } from "../plans/plans";
import type { LibraryFile } from "./library-file";
import type { ImportFailure } from "./read-export";

const kinds = [personas, templates, savedSchemas, plans] as unknown as DocumentKind<Named>[];

/** Adds the documents that the user lacks, and notes in `newIds` which id each one of the export has here. */
export async function restoreLibrary(
  actor: Owner,
  { format, items, ids = {} }: LibraryFile,
  newIds: Map<string, string>,
): Promise<{ added: number; failed: ImportFailure[] }> {
  const kind = kinds.find(({ name }) => format === `parlor-${name}s`);
  if (!kind) return { added: 0, failed: [] };
  const title = `${kind.name}s.json`;
  const oldIds = new Map(Object.entries(ids).map(([id, name]) => [name, id]));
  try {
    requireScope(actor, "library:write");
    const { imported, failed } = await addDocuments(actor, kind, items, title, (name, id) =>
      newIds.set(oldIds.get(name) ?? name, id),
    );
    return { added: imported, failed: failed.map(({ name, reason }) => ({ title: `${name} (${kind.name})`, reason })) };
  } catch (error) {
    if (!isParlorError(error) || isDatabaseOutage(error)) throw error;
    return { added: 0, failed: [{ title, reason: error.message }] };
  }
}
