import { hasScope } from "@/lib/access/accounts/scopes";
import { writeDocumentFile } from "@/lib/content/library/document-files";
import type { Named } from "@/lib/content/library/documents";
import type { Folder } from "@/lib/conversations/folders";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import type { ExportedFile } from "./exported-file";

/**
 * The owner's folders, including empty ones, and a file for each kind of their library's documents. `ids` names each
 * document by its id, which is how a conversation refers to its persona.
 */
export async function libraryFiles(owner: Owner, folders: Folder[]): Promise<ExportedFile[]> {
  const { query, tables } = database();
  const { documents } = tables;
  const mayReadLibrary = hasScope(owner, "library:read");
  const library = mayReadLibrary ? await query.select().from(documents).where(ownedBy(owner, documents)) : [];
  const modifiedAt = new Date();
  const files = [...Map.groupBy(library, ({ kind }) => kind)].map(([kind, rows]) => {
    const ids = Object.fromEntries(rows.map(({ id, body }) => [id, (body as Named).name]));
    const body = writeDocumentFile(
      { name: kind },
      rows.map((row) => row.body as Named),
      ids,
    );
    return { name: `${kind}s.json`, body, modifiedAt };
  });
  if (folders.length === 0) return files;
  const body = writeDocumentFile(
    { name: "folder" },
    folders.map(({ name }) => ({ name })),
  );
  return [{ name: "folders.json", body, modifiedAt }, ...files];
}
