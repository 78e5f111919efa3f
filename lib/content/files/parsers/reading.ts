import type { FileDetails, FileKind, Passage } from "@/lib/base/domain/file";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Encoding } from "@/lib/base/text/encodings";
import { slot } from "@/lib/base/process/slot";

/** The result of parsing a file: its detected type and its content. */
export interface ParsedFile {
  kind: FileKind;
  mediaType: string;
  /** SHA-256 of the file's bytes, in base64url. */
  hash: string;
  /** The estimated token count of all passages. */
  tokens: number;
  details: FileDetails;
  /** In the file's order. Empty for images, audio and video. */
  passages: Passage[];
  /** The bytes of an image's scaled copy. Absent where the original suits every provider. */
  scaled?: Uint8Array;
}

export type FileContent = Omit<ParsedFile, "hash" | "tokens">;
export type FileText = Pick<ParsedFile, "passages" | "details">;

/** How a file is to be read. */
export interface ReadOptions {
  encoding?: Encoding;
  /** The kinds that a mail's attachments may have. Absent: any. */
  kinds?: FileKind[];
  /** Asks for the text that is recognized in an image, or in these pages of a PDF, and for no other text. */
  recognize?: { pages?: number[]; languagesFolder?: string };
}

export type Reader = (
  name: string | typeof WEB_PAGE,
  bytes: Buffer[],
  signal?: AbortSignal,
  options?: ReadOptions,
) => Promise<ParsedFile>;

/** The text of a scanned page until it has been recognized. Stored files have it, so it must not change. */
export const UNREAD_PAGE = "[This page is a picture, and its text has not been read.]\n\n";

type Cause = "scanned" | "locked" | "damaged" | "empty" | "unsupported" | "too-complex";

export const unreadable = (cause: Cause, message: string): ParlorError =>
  new ParlorError("INVALID_FILE_FORMAT", message, { cause });

export const damaged = (what: string): ParlorError =>
  unreadable("damaged", `This ${what} is damaged or cut off. Save or download it again.`);

export const locked = (what: string): ParlorError =>
  unreadable("locked", `This ${what} is locked with a password. Save a copy without one.`);

/** In the place of a file's name, it asks for the main text of a page in UTF-8, without its menus and asides. */
export const WEB_PAGE = Symbol.for("web page");
/** What the reading process gets for that in the place of an extension. */
export const MAIN_TEXT = "main-text";

/**
 * Holds the function that parses a file in a child process. The launcher sets it, because only the launcher knows the
 * child program's path.
 */
export const readerSlot = slot<Reader>("file reader");
