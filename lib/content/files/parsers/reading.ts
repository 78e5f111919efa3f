import type { FileDetails, FileKind, Passage } from "@/lib/base/domain/file";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { slot } from "@/lib/base/process/slot";

/** What a file turned out to be and to hold. */
export interface Reading {
  kind: FileKind;
  mediaType: string;
  hash: string;
  tokens: number;
  details: FileDetails;
  passages: Passage[];
  scaled?: Uint8Array;
}

type Cause = "scanned" | "locked" | "damaged" | "empty" | "unsupported" | "too-complex";

export const unreadable = (cause: Cause, message: string): ParlorError =>
  new ParlorError("INVALID_FILE_FORMAT", message, { cause });

export const damaged = (what: string): ParlorError =>
  unreadable("damaged", `This ${what} is damaged or cut off. Save or download it again.`);

export const locked = (what: string): ParlorError =>
  unreadable("locked", `This ${what} is locked with a password. Save a copy without one.`);

/** Reads a file in another process. The launcher sets it, because only it knows where that program is. */
export const readerSlot =
  slot<(name: string, bytes: Buffer[], signal?: AbortSignal) => Promise<Reading>>("file reader");
