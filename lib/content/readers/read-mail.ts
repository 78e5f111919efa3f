import msgreader, { type FieldsData } from "@kenjiuno/msgreader";
import { decompressRTF } from "@kenjiuno/decompressrtf";
import PostalMime, { type Address } from "postal-mime";
import type { Passage } from "@/lib/base/domain/file";
import { decodeText } from "@/lib/base/text/decode-text";
import { LeftOut } from "@/lib/base/text/left-out";
import { oneLine } from "@/lib/content/files/parsers/markdown";
import { passagesOf } from "@/lib/content/files/parsers/passages";
import { damaged, type FileContent } from "@/lib/content/files/parsers/reading";
import { htmlText } from "./html/html-text";

/** Undefined if the file cannot be read, or may not be. */
export type ReadAttachment = (name: string, bytes: Buffer) => Promise<FileContent | undefined>;

interface Mail {
  headers: Record<string, string | undefined>;
  body: string;
  attachments: { name: string; bytes(): Buffer }[];
}

const MAX_ATTACHMENTS = 200;
const MAX_NOTES = 20;

/** The mail's text, then that of each attachment below its name. */
async function textOf(
  { headers, body, attachments }: Mail,
  leftOut: LeftOut,
  read: ReadAttachment,
): Promise<Omit<FileContent, "mediaType">> {
  const head = Object.entries(headers).flatMap(([name, value]) => (value?.trim() ? `${name}: ${oneLine(value)}` : []));
  const sections: Passage[][] = [
    passagesOf(`${head.join("\n")}\n\n${body.replaceAll("\r\n", "\n").trim()}\n`.trimStart()),
  ];
  const notes: string[] = [];
  for (const [index, { name, bytes }] of attachments.entries()) {
    const content = index < MAX_ATTACHMENTS ? await read(name, bytes()) : undefined;
    const { scannedPages = [], pages, otherEncodings, leftOut: own = [] } = content?.details ?? {};
    if (!content?.passages.length || scannedPages.length === pages) {
      leftOut.name("attachments", name);
      continue;
    }
    const place = ({ heading, page }: Passage): string =>
      [name, heading, page && `page ${page}`].filter(Boolean).join(" › ");
    sections.push([{ text: `\n# Attachment: ${oneLine(name)}\n\n`, heading: name }]);
    sections.push(content.passages.map((passage) => ({ ...passage, page: undefined, heading: place(passage) })));
    notes.push(...own.map((sentence) => `${name}: ${sentence}`));
    if (scannedPages.length > 0) notes.push(`${name}: Its scanned pages were left out. Attach it on its own.`);
    if (otherEncodings) notes.push(`${name}: Its encoding is a guess. Attach it on its own to choose another.`);
  }
  const all = [...(leftOut.details.leftOut ?? []), ...notes.slice(0, MAX_NOTES)];
  if (notes.length > MAX_NOTES) all.push("More was left out of the other attachments.");
  return { kind: "text", passages: sections.flat(), details: all.length > 0 ? { leftOut: all } : {} };
}

function mailbox(name = "", address = ""): string {
  return name && address && name !== address ? `${name} <${address}>` : name || address;
}

function listOf(addresses: Address[] = []): string {
  return addresses
    .map(({ name, address, group }) => (group ? listOf(group) || name : mailbox(name, address)))
    .join(", ");
}

/** Older programs send bytes beyond ASCII without naming their encoding, which the parser would take for UTF-8. */
async function withKnownEncoding(bytes: Buffer): Promise<Buffer | string> {
  const namesOne = /charset\s*=\s*"?(?!us-ascii)\w/i.test(bytes.toString("latin1", 0, 1_000_000));
  return namesOne
    ? bytes
    : decodeText(bytes).then(
        ({ text }) => text,
        () => bytes,
      );
}

/** Old Mac programs end a line with a carriage return alone. */
const withLineFeeds = (bytes: Buffer): Buffer =>
  bytes.includes("\n") ? bytes : Buffer.from(bytes.toString("latin1").replaceAll("\r", "\n"), "latin1");

export async function readEml(bytes: Buffer, read: ReadAttachment): Promise<FileContent> {
  const unmarked = bytes.subarray(bytes.toString("hex", 0, 3) === "efbbbf" ? 3 : 0);
  const source = await withKnownEncoding(withLineFeeds(unmarked));
  const mail = await PostalMime.parse(source, { forceRfc822Attachments: true }).catch(() =>
    Promise.reject(damaged("mail")),
  );
  const leftOut = new LeftOut();
  const headers = {
    From: mail.from && listOf([mail.from]),
    To: listOf(mail.to),
    Cc: listOf(mail.cc),
    Bcc: listOf(mail.bcc),
    Date: mail.headers.find(({ key }) => key === "date")?.value,
    Subject: mail.subject,
  };
  // Pictures and styles that belong to the body are counted where it shows them.
  const attachments = mail.attachments
    .filter(({ related, mimeType }) => !(related && /^(image\/|text\/css)/.test(mimeType)))
    .map(({ filename, mimeType, content }) => ({
      name: filename ?? (mimeType === "message/rfc822" ? "message.eml" : mimeType.replace("/", ".")),
      bytes: () => Buffer.from(content as ArrayBuffer),
    }));
  // The HTML is what its reader saw. The plain form may say less, or something else.
  const body = (mail.html && htmlText(mail.html, leftOut)) || (mail.text ?? "");
  return { mediaType: "message/rfc822", ...(await textOf({ headers, body, attachments }, leftOut, read)) };
}

async function bodyOf(
  { bodyHtml, html, body, compressedRtf }: FieldsData,
  leftOut: LeftOut,
  read: ReadAttachment,
): Promise<string> {
  const markup = bodyHtml ?? (html && (await decodeText(Buffer.from(html))).text);
  if (markup) return htmlText(markup, leftOut);
  if (body?.trim() || !compressedRtf) return body ?? "";
  const content = await read("body.rtf", Buffer.from(decompressRTF([...compressedRtf])));
  if (!content) leftOut.count("brokenParts");
  return content?.passages.map(({ text }) => text).join("") ?? "";
}

/** Reads a message that Outlook has saved. */
export async function readMsg(bytes: Buffer, read: ReadAttachment): Promise<FileContent> {
  // The package is CommonJS, whose default export a bundler wraps once more than a test runner does.
  const MsgReader = (msgreader as unknown as { default?: typeof msgreader }).default ?? msgreader;
  const open = (): msgreader =>
    new MsgReader(new DataView(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length));
  // Older messages are not in Unicode, and the encodings that they name are often wrong.
  const probe = open();
  probe.parserConfig = { ansiEncoding: "latin1" };
  const { error, subject = "", body = "" } = probe.getFileData();
  if (error) throw damaged("mail");
  const guess = await decodeText(Buffer.from(`${subject}\n${body}`, "latin1")).catch(() => undefined);
  const reader = open();
  reader.parserConfig = { ansiEncoding: guess?.encoding.replace(/^.* and /, "") ?? "windows-1252" };
  const mail = reader.getFileData();

  const recipients = (type: string): string =>
    (mail.recipients ?? [])
      .filter(({ recipType = "to" }) => recipType === type)
      .map(({ name, smtpAddress, email }) => mailbox(name, smtpAddress ?? (email?.includes("@") ? email : "")))
      .join(", ");
  const headers = {
    From: mailbox(mail.senderName, mail.senderSmtpAddress ?? (mail.senderEmail?.includes("@") ? mail.senderEmail : "")),
    To: recipients("to"),
    Cc: recipients("cc"),
    Bcc: recipients("bcc"),
    Date: mail.clientSubmitTime ?? mail.messageDeliveryTime,
    Subject: mail.subject,
    Start: mail.apptStartWhole,
    End: mail.apptEndWhole,
    Location: mail.apptLocation,
  };
  const attachments = (mail.attachments ?? []).map((attachment) => ({
    name: attachment.fileName ?? attachment.fileNameShort ?? `${attachment.name ?? "message"}.msg`,
    bytes: () =>
      Buffer.from((attachment.dataId ?? attachment.innerMsgContent) ? reader.getAttachment(attachment).content : []),
  }));
  const leftOut = new LeftOut();
  const text = await bodyOf(mail, leftOut, read);
  return {
    mediaType: "application/vnd.ms-outlook",
    ...(await textOf({ headers, body: text, attachments }, leftOut, read)),
  };
}
