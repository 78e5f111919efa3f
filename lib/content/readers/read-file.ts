import { hash } from "node:crypto";
import { fileTypeFromBuffer } from "file-type";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { damaged, locked, MAIN_TEXT, type ParsedFile, unreadable } from "@/lib/content/files/parsers/reading";

const MAX_PASSAGES = 1_000_000;
const READABLE = "Parlor reads images, audio, video, PDF, Word (.docx), Excel (.xlsx) and text.";
// Maps the media types that file-type reports to the names that programs and providers expect.
const PLAIN_NAMES: Record<string, string> = {
  "audio/vnd.wave": "audio/wav",
  "audio/x-m4a": "audio/mp4",
  "audio/x-flac": "audio/flac",
};

/**
 * Overrules file-type: text can begin with a binary format's signature, such as BM or ID3, and UTF-16's byte order mark
 * looks like MP3.
 */
function isText(bytes: Buffer): boolean {
  const start = bytes.subarray(0, 4096);
  const hasMark = start.length > 1 && [0xfffe, 0xfeff].includes(start.readUInt16BE());
  return hasMark || start.every((byte) => byte >= 9);
}

async function readContent(extension: string, bytes: Buffer): Promise<Omit<ParsedFile, "hash" | "tokens">> {
  if (extension === MAIN_TEXT) return (await import("./read-web-page")).readWebPage(bytes.toString());
  const start = bytes.toString("latin1", 0, 1024).replace(/^\xef\xbb\xbf/, "");
  if (/^\s*%PDF-/.test(start))
    return { kind: "pdf", mediaType: "application/pdf", ...(await (await import("./read-pdf")).readPdf(bytes)) };
  const found = await fileTypeFromBuffer(bytes).catch(() => undefined);
  const readsAsText = !found || found.ext === "xml" || (found.ext !== "rtf" && isText(bytes));
  if (readsAsText) return (await import("./read-text")).readText(extension, bytes);

  const [type = ""] = found.mime.split(";");
  const mediaType = PLAIN_NAMES[type] ?? type;
  const [family] = mediaType.split("/");
  if (family === "image")
    return {
      kind: family,
      mediaType,
      passages: [],
      ...(await (await import("./read-image")).readImage(bytes, mediaType)),
    };
  if (family === "audio" || family === "video") return { kind: family, mediaType, passages: [], details: {} };
  if (/^do[ct][xm]$/.test(found.ext))
    return { kind: "word", mediaType, ...(await (await import("./read-workbook")).readWord(bytes)) };
  if (/^xl[st][xm]$/.test(found.ext))
    return { kind: "excel", mediaType, ...(await (await import("./read-workbook")).readExcel(bytes)) };
  if (found.ext === "cfb" && bytes.includes(Buffer.from("EncryptedPackage", "utf16le"))) throw locked("Office file");
  if (found.ext === "cfb")
    throw unreadable("unsupported", "This is an old Office format. Save it as .docx, .xlsx or PDF.");
  if (found.ext === "zip" && /^\.(docx|xlsx)$/i.test(extension)) throw damaged("Office file");
  throw unreadable("unsupported", `This is a .${found.ext} file. ${READABLE}`);
}

/** Detects a file's type from its content, and parses it. This can take much time and memory: see reader-pool.ts. */
export async function readFile(extension: string, bytes: Buffer): Promise<ParsedFile> {
  if (bytes.length === 0) throw unreadable("empty", "The file is empty.");
  const content = await readContent(extension, bytes);
  const { kind, passages } = content;
  if (!["image", "audio", "video"].includes(kind) && !passages.some(({ text }) => text.trim()))
    throw unreadable("empty", "The file is empty: it holds no text.");
  if (passages.length > MAX_PASSAGES)
    throw unreadable("too-complex", "The file has over a million passages. Split it.");
  const tokens = passages.reduce((sum, { text }) => sum + estimateTokens(text), 0);
  return { ...content, tokens, hash: hash("sha256", bytes, "base64url") };
}
