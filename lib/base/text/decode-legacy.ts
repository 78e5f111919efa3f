import iconv from "iconv-lite";
import type { Encoding } from "./encodings";

export const UTF8_RUN = /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000}/g;

/** Bytes that are no character of the encoding become U+FFFD. */
export function decodeAs(bytes: Buffer, encoding: Encoding): string {
  if (encoding === "iso-2022-jp") return new TextDecoder(encoding).decode(bytes);
  const text = iconv.decode(bytes, encoding);
  // This encoding keeps tone marks apart from their letters.
  return encoding === "windows-1258" ? text.normalize() : text;
}

/** Decodes UTF-8 that is mixed with Windows-1252, as when an older program has appended to the file. */
export function decodeMixed(bytes: Buffer): string {
  const characters = decodeAs(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), "windows-1252");
  const either = new RegExp(`(${UTF8_RUN.source})|[\\x80-\\xff]`, "g");
  return bytes
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "")
    .replace(either, (found, run?: string) =>
      run ? Buffer.from(run, "latin1").toString() : characters.charAt(found.charCodeAt(0)),
    );
}
