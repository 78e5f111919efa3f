import type { FileRow } from "@/lib/content/files/files";

/** A file as a conversation's JSON lists it: with its bytes, with its place in the zip, or past the limit with neither. */
export interface ListedFile extends Pick<FileRow, "id" | "name" | "mediaType" | "size"> {
  data?: string;
  path?: string;
}

export const listed = ({ id, name, mediaType, size }: FileRow): ListedFile => ({ id, name, mediaType, size });
