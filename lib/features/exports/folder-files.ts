import { findFiles, readChunks } from "@/lib/content/files/files";
import { writeDocumentFile } from "@/lib/content/library/document-files";
import { findProject, type Folder } from "@/lib/conversations/folders";
import type { Owner } from "@/lib/platform/actor";
import type { ExportedFile } from "./exported-file";
import { attachmentPath } from "./file-stem";
import { listed } from "./listed-file";

/** The owner's folders, including empty ones, with each project's settings and files. Adds their paths to `written`. */
export async function folderFiles(owner: Owner, folders: Folder[], written: Set<string>): Promise<ExportedFile[]> {
  const attachments: ExportedFile[] = [];
  const items = [];
  for (const { id, name, isProject } of folders) {
    const project = isProject ? await findProject(owner, id) : undefined;
    if (!project) {
      items.push({ name });
      continue;
    }
    const found = await findFiles(owner, project.fileIds);
    const rows = project.fileIds.flatMap((fileId) => found.get(fileId) ?? []);
    for (const row of rows) {
      const path = attachmentPath(row);
      if (!written.has(path)) attachments.push({ name: path, body: readChunks(row), modifiedAt: row.createdAt });
      written.add(path);
    }
    const files = rows.map((row) => ({ ...listed(row), path: attachmentPath(row) }));
    items.push({ name, model: project.model, settings: project.settings, files });
  }
  if (items.length === 0) return [];
  const body = writeDocumentFile({ name: "folder" }, items);
  return [...attachments, { name: "folders.json", body, modifiedAt: new Date() }];
}
