import { hasScope } from "@/lib/access/accounts/scopes";
import { writeDocumentFile } from "@/lib/content/library/document-files";
import type { Named } from "@/lib/content/library/documents";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import type { ExportedFile } from "./exported-file";

/**
 * A file for each kind of the library's documents. `ids` names each
 * document by its id, which is how a conversation refers to its persona.
 */
export async function libraryFiles(owner: Owner): Promise<ExportedFile[]> {
  const { query, tables } = database();
  const { documents } = tables;
  const mayReadLibrary = hasScope(owner, "library:read");
  const library = mayReadLibrary ? await query.select().from(documents).where(ownedBy(owner, documents)) : [];
  const modifiedAt = new Date();
  return [...Map.groupBy(library, ({ kind }) => kind)].map(([kind, rows]) => {
    const ids = Object.fromEntries(rows.map(({ id, body }) => [id, (body as Named).name]));
    const body = writeDocumentFile(
      { name: kind },
      rows.map((row) => row.body as Named),
      ids,
    );
    return { name: `${kind}s.json`, body, modifiedAt };
  });
}
