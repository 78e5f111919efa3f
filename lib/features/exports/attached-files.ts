import { fileIdsIn } from "@/lib/base/message/part-contents";
import { type FileRow, findFiles, readBytes } from "@/lib/content/files/files";
import { listed, type ListedFile } from "./listed-file";
import type { ConversationRecord } from "./record";

// In base64 and with its messages, this stays under what an import takes for one conversation.
const MAX_EMBEDDED_BYTES = 60 * 2 ** 20;

export async function attachedFiles({ conversation, rows }: ConversationRecord): Promise<FileRow[]> {
  return [
    ...(
      await findFiles(
        conversation,
        rows.flatMap(({ parts }) => fileIdsIn(parts)),
      )
    ).values(),
  ];
}

export async function embeddedFiles(record: ConversationRecord): Promise<ListedFile[]> {
  const files: ListedFile[] = [];
  let room = MAX_EMBEDDED_BYTES;
  for (const file of await attachedFiles(record)) {
    const fits = file.size <= room;
    if (fits) room -= file.size;
    files.push({ ...listed(file), ...(fits && { data: (await readBytes(file)).toString("base64") }) });
  }
  return files;
}
