import { hash } from "node:crypto";
import { fileTypeFromBuffer } from "file-type";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import type { ReadRequest } from "@/lib/content/files/parsers/reader-pool";
import { type FileContent, locked, MAIN_TEXT, type ParsedFile, unreadable } from "@/lib/content/files/parsers/reading";
import type { ReadAttachment } from "./read-mail";

const MAX_PASSAGES = 1_000_000;
const MAX_MAIL_DEPTH = 5;
const READABLE =
  "Parlor reads PDF, Word, Excel, PowerPoint, OpenDocument, RTF, EPUB, mail, text, images, audio and video.";
// Maps the media types that file-type reports to the names that programs and providers expect.
const PLAIN_NAMES: Record<string, string> = {
  "audio/vnd.wave": "audio/wav",
  "audio/x-m4a": "audio/mp4",
  "audio/x-flac": "audio/flac",
};
const MAIL_HEADERS = /^(from|to|subject|date|received|return-path|message-id|mime-version|content-type):/gim;

/**
 * Overrules file-type: text can begin with a binary format's signature, such as BM or ID3, and UTF-16's byte order mark
 * looks like MP3.
 */
function isText(bytes: Buffer): boolean {
  const start = bytes.subarray(0, 4096);
  const hasMark = start.length > 1 && [0xfffe, 0xfeff].includes(start.readUInt16BE());
  return hasMark || start.every((byte) => byte >= 9);
}

/** Notes may begin with From and To as well, so without its extension a mail must have the headers of a program. */
function isMail(extension: string, bytes: Buffer): boolean {
  const [head = ""] = bytes.toString("latin1", 0, 65_536).split(/\r?\n\r?\n/, 1);
  const headers = head.match(MAIL_HEADERS)?.join(" ") ?? "";
  if (/^\.(eml|mht|mhtml)$/.test(extension)) return headers !== "";
  return /^[\w-]+:/.test(head) && /from:/i.test(headers) && /mime-version|message-id/i.test(headers);
}

function attachmentReader({ kinds }: ReadRequest, depth: number): ReadAttachment {
  return async (name, bytes) => {
    if (depth >= MAX_MAIL_DEPTH || bytes.length === 0) return undefined;
    const extension = /\.\w{1,20}$/.exec(name)?.[0].toLowerCase() ?? "";
    const content = await readContent({ extension, kinds }, bytes, depth + 1).catch(() => undefined);
    return content && (!kinds || kinds.includes(content.kind)) ? content : undefined;
  };
}

/** Microsoft's older formats are containers, which are told apart by the streams in them. */
async function readCompoundFile(request: ReadRequest, bytes: Buffer, depth: number): Promise<FileContent> {
  const streams = (await import("./compound-file")).streamsOf(bytes);
  if (streams.has("EncryptedPackage")) throw locked("Office file");
  if (streams.has("WordDocument"))
    return { kind: "word", mediaType: "application/msword", ...(await import("./doc/read-doc")).readDoc(streams) };
  if ([...streams.keys()].some((name) => /^(work)?book$/i.test(name)))
    return readSpreadsheet(bytes, "application/vnd.ms-excel");
  if (streams.has("__properties_version1.0"))
    return (await import("./read-mail")).readMsg(bytes, attachmentReader(request, depth));
  if (streams.has("PowerPoint Document"))
    throw unreadable("unsupported", "This is an old PowerPoint format. Save it as .pptx or PDF.");
  throw unreadable("unsupported", `This is an old Office format. ${READABLE}`);
}

async function readSpreadsheet(bytes: Buffer, mediaType: string): Promise<FileContent> {
  return { kind: "excel", mediaType, ...(await (await import("./read-spreadsheet")).readSpreadsheet(bytes)) };
}

async function readContent(request: ReadRequest, bytes: Buffer, depth = 0): Promise<FileContent> {
  const { extension, encoding } = request;
  if (extension === MAIN_TEXT) return (await import("./read-web-page")).readWebPage(bytes.toString());
  const start = bytes.toString("latin1", 0, 1024).replace(/^\xef\xbb\xbf/, "");
  if (/^\s*%PDF-/.test(start) || (extension === ".pdf" && start.includes("%PDF-")))
    return { kind: "pdf", mediaType: "application/pdf", ...(await (await import("./pdf/read-pdf")).readPdf(bytes)) };
  const found = /^\s*\{\\rtf/.test(start)
    ? { ext: "rtf", mime: "application/rtf" }
    : await fileTypeFromBuffer(bytes).catch(() => undefined);
  if (!found || found.ext === "xml" || (found.ext !== "rtf" && isText(bytes)))
    return isMail(extension, bytes)
      ? (await import("./read-mail")).readEml(bytes, attachmentReader(request, depth))
      : (await import("./read-text")).readText(extension, bytes, encoding);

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
  if (found.ext === "cfb") return readCompoundFile(request, bytes, depth);
  // file-type goes by a zip's first entries, which not every program writes in the usual order.
  const format = found.ext === "zip" ? extension.slice(1) : found.ext;
  if (/^(xl[st][xmb]|o[dt]s)$/.test(format)) return readSpreadsheet(bytes, mediaType);
  if (format === "epub") return { kind: "word", mediaType, ...(await (await import("./read-epub")).readEpub(bytes)) };
  const { officeFormatOf, readOffice } = await import("./office/read-office");
  const office = officeFormatOf(format);
  if (office) return { mediaType, ...(await readOffice(bytes, office)) };
  throw unreadable("unsupported", `This is a .${found.ext} file. ${READABLE}`);
}

/** Detects a file's type from its content, and parses it. This can take much time and memory: see reader-pool.ts. */
export async function readFile(request: ReadRequest, bytes: Buffer): Promise<ParsedFile> {
  if (bytes.length === 0) throw unreadable("empty", "The file is empty.");
  const content = request.recognize
    ? await (await import("./recognize")).recognize(bytes, request.recognize)
    : await readContent(request, bytes);
  const { kind, passages, details } = content;
  const needsText = !request.recognize && !["image", "audio", "video"].includes(kind);
  if (needsText && !passages.some(({ text }) => text.trim()))
    throw unreadable("empty", ["The file is empty: it holds no text.", ...(details.leftOut ?? [])].join(" "));
  if (passages.length > MAX_PASSAGES)
    throw unreadable("too-complex", "The file has over a million passages. Split it.");
  for (const passage of passages) passage.text = passage.text.toWellFormed();
  const tokens = passages.reduce((sum, { text }) => sum + estimateTokens(text), 0);
  return { ...content, tokens, hash: hash("sha256", bytes, "base64url") };
}
