import { chosenEncodingOf, type FileRow } from "@/lib/content/files/files";

/** An attachment as listed in a conversation's JSON export. A file too large to embed has neither `data` nor `path`. */
export interface ListedFile extends Pick<FileRow, "id" | "name" | "mediaType" | "size"> {
  /** Present if the user has chosen it. */
  encoding?: string;
  /** The bytes in base64, in a standalone JSON export. */
  data?: string;
  /** The file's path inside the zip or folder that holds the export. */
  path?: string;
}

export function listed(file: FileRow): ListedFile {
  const { id, name, mediaType, size } = file;
  return { id, name, mediaType, size, encoding: chosenEncodingOf(file) };
}
