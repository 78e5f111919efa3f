import type { FileRow } from "@/lib/content/files/files";

/** An attachment as listed in a conversation's JSON export. A file too large to embed has neither `data` nor `path`. */
export interface ListedFile extends Pick<FileRow, "id" | "name" | "mediaType" | "size"> {
  /** The bytes in base64, in a standalone JSON export. */
  data?: string;
  /** The file's path inside the zip or folder that holds the export. */
  path?: string;
}

export const listed = ({ id, name, mediaType, size }: FileRow): ListedFile => ({ id, name, mediaType, size });
