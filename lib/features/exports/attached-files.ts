import { fileIdsIn } from "@/lib/base/message/part-contents";
import { type FileRow, findFiles, readBytes } from "@/lib/content/files/files";
import { listed, type ListedFile } from "./listed-file";
import { branchRows, type ConversationRecord, type ImageAddresses } from "./record";

// Base64 adds a third. With the messages, that still fits the importer's MAX_CONVERSATION_BYTES.
const MAX_EMBEDDED_BYTES = 60 * 2 ** 20;

export async function attachedFiles({ conversation, rows }: ConversationRecord): Promise<FileRow[]> {
  const fileIds = rows.flatMap(({ parts }) => fileIdsIn(parts));
  const files = await findFiles(conversation, fileIds);
  return [...files.values()];
}

export async function embeddedFiles(record: ConversationRecord): Promise<ListedFile[]> {
  const files: ListedFile[] = [];
  let bytesLeft = MAX_EMBEDDED_BYTES;
  for (const file of await attachedFiles(record)) {
    const fits = file.size <= bytesLeft;
    if (fits) bytesLeft -= file.size;
    files.push({ ...listed(file), ...(fits && { data: (await readBytes(file)).toString("base64") }) });
  }
  return files;
}

/** The images that models made on the current branch, as data URLs. Any past the limit are only named. */
export async function embeddedImages(record: ConversationRecord): Promise<ImageAddresses> {
  const ids = branchRows(record).flatMap(({ role, parts }) => (role === "assistant" ? fileIdsIn(parts) : []));
  const addresses: ImageAddresses = new Map();
  let bytesLeft = MAX_EMBEDDED_BYTES;
  for (const file of (await findFiles(record.conversation, ids)).values()) {
    const { scaled } = file.details;
    const { mediaType, size } = scaled ?? file;
    if (file.kind !== "image" || size > bytesLeft) continue;
    bytesLeft -= size;
    const bytes = await readBytes(file, scaled ? "scaled" : "original");
    addresses.set(file.id, `data:${mediaType};base64,${bytes.toString("base64")}`);
  }
  return addresses;
}
